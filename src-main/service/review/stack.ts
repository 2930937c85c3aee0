import type { StackForecast } from '../../../shared/api/review';
import { type Choice, editsSchema } from '../../../shared/choice';
import { Problem } from '../../engine/problem';
import { draftsIn } from '../../engine/store/facts';
import { findTopic, gone } from '../../engine/store/reading';
import type { Workspace } from '../workspace';
import { forecastSeries } from './forecast';
import type { SeriesPlans } from './series-plan';

/** The newest version of each series, one upon the other, with the ticks and edits of their reviews. */
export async function forecastStack(
  workspace: Workspace,
  plans: SeriesPlans,
  ids: string[],
  how: Pick<Choice, 'settings' | 'target'>,
): Promise<StackForecast> {
  const { store } = workspace.queue;
  const stacked = ids.map((id) => {
    const { row, versions } = findTopic(store, id) ?? gone('series');
    if (versions.length === 0)
      throw new Problem('usage', 'a pull request is merged by itself, from its review');
    return { id, newest: versions.at(-1) ?? gone('series'), drafts: draftsIn(store, row) };
  });
  const [versionId = '', ...stack] = stacked.map(({ newest }) => newest.id);
  const edits = stacked.flatMap(({ drafts }) =>
    Object.entries(drafts).map(([id, draft]) => [id, editsSchema.parse(draft)] as const),
  );
  const choice = { ...how, versionId, stack, edits: Object.fromEntries(edits) };
  const { patches } = await forecastSeries(plans, workspace.requireRepository(), choice);
  const series = stacked.map(({ id, newest: { title, version, total, missing, members } }) => ({
    ...{ id, title, version, total, missing },
    patches: patches.filter((patch) => members.some((member) => member.id === patch.id)),
  }));
  return { choice, series };
}
