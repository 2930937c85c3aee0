import type { pullRequests } from '../../../shared/api/pull';
import { fromText } from '../../engine/bytes';
import { fetching } from '../../engine/git/repository';
import { fetchPull, pullRef } from '../../engine/merge/fetching';
import { startMerge } from '../../engine/merge/merging';
import { Problem } from '../../engine/problem';
import { recordApplied } from '../../engine/store/facts';
import type { Handlers } from '../common/handlers';
import { collecting } from '../common/problems';
import { withoutTerminal } from '../common/without-terminal';
import type { SeriesPlans } from '../review/series-plan';
import type { Runs } from '../run/runs';
import { switchToTarget } from '../run/target';
import { amOptionsFor } from '../settings/apply-settings';
import { requireSignaturesToHold } from '../signatures/checking';
import type { Workspace } from '../workspace';
import { baseFor, commitSeries, mergeMessageOf } from './series-merge';
import { commitDetail, pullView, pulledIn, requestOf } from './view';

export function pullHandlers(
  workspace: Workspace,
  plans: SeriesPlans,
  runs: Runs,
): Handlers<typeof pullRequests> {
  const { queue, downloads, notify, turns } = workspace;
  return {
    pull: ({ mailId, target }) => pullView(workspace, mailId, target),
    fetchPull: async ({ mailId }) => {
      const download = new AbortController();
      downloads.add(download);
      await fetchPull(withoutTerminal(workspace.requireRepository()), requestOf(workspace, mailId).request, {
        signal: download.signal,
        onProgress: (text) => notify({ kind: 'pulling', text }),
      }).finally(() => downloads.delete(download));
      // The commit that it names may be known only now.
      collecting([], () => queue.store.noteProgress('pulls', ''));
    },
    cancelPull: () => workspace.cancelDownloads(),
    pulledCommit: ({ commit }) => commitDetail(workspace, commit),

    mergePull: turns.inTurn(async ({ mailId, commit, message, fastForwards, ...how }) => {
      await runs.requireApplicable();
      const { mail, request } = requestOf(workspace, mailId);
      const pulled = await pulledIn(workspace.requireRepository(), request);
      if (pulled?.commit !== commit)
        throw new Problem('moved', 'other commits have been fetched since you were shown these');
      await requireSignaturesToHold(workspace, [mail]);
      const { settings } = await switchToTarget(workspace, how);
      const repository = fetching(workspace.requireRepository());
      const text = pulled.tag?.signed;
      const tag = text ? { id: await repository.git.line(['rev-parse', pullRef(request)]), text } : undefined;
      const merging = { theirs: commit, tag, mailId, message: fromText(message), fastForwards };
      return runs.resultOf(
        repository,
        await startMerge(repository, merging, amOptionsFor(settings, repository), runs.host()),
      );
    }),

    seriesMerge: async (choice) => {
      const { base, isOnHead } = await baseFor(workspace, plans, choice);
      return { message: mergeMessageOf(queue.version(choice.versionId)), base: base.commit, isOnHead };
    },
    mergeSeries: turns.inTurn(async ({ choice: asked, message }) => {
      await runs.requireApplicable();
      const { patches } = await plans.planFor(asked);
      await requireSignaturesToHold(
        workspace,
        patches.filter(({ taken }) => taken).map(({ member }) => member.mail),
      );
      // Whatever can be refused is, before the branch is changed.
      await baseFor(workspace, plans, asked);
      queue.droppedId = undefined;
      const [choice, host] = [await switchToTarget(workspace, asked), runs.host()];
      const made = await commitSeries(workspace, plans, choice, host.hookOutput);
      const theirs = made.at(-1)?.commit;
      if (!theirs) throw new Problem('state', 'no ticked patch changes anything');
      collecting([], () => recordApplied(queue.store, made));
      const repository = fetching(workspace.requireRepository());
      const merging = { theirs, mailId: choice.versionId, message: fromText(message), fastForwards: false };
      return runs.resultOf(
        repository,
        await startMerge(repository, merging, amOptionsFor(choice.settings, repository), host),
      );
    }),
  };
}
