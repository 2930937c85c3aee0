import type { PatchForecast, SeriesForecast } from '../../../shared/api/review';
import type { Choice } from '../../../shared/choice';
import type { ProblemView } from '../../../shared/problem';
import { toText } from '../../engine/bytes';
import { type ObjectStore, withObjectStore } from '../../engine/git/object-store';
import { readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { readStatus } from '../../engine/git/status';
import { type PathChange, diffTrees, fileEntryAt } from '../../engine/git/trees';
import { WorkTreeGuard } from '../../engine/land/guard';
import type { ObjectId } from '../../engine/objects/object';
import { countChanges, pathsOf } from '../../engine/patch/model';
import { subjectOf } from '../../engine/plan/patch-mail';
import { forecastOf } from '../../engine/plan/planner';
import { isRewritten } from '../../engine/review/senders';
import { problemView } from '../common/problems';
import { type PlannedPatch, type SeriesPlan, type SeriesPlans, stops } from './series-plan';

export async function forecastSeries(
  plans: SeriesPlans,
  repository: Repository | undefined,
  choice: Choice,
): Promise<SeriesForecast> {
  const plan = await plans.planFor(choice);
  const [obstacles, needs] = await Promise.all([
    repository?.hasWorkTree ? findObstacles(repository, plan) : undefined,
    findNeeds(plans, plan, choice),
  ]);
  return {
    patches: plan.patches.map((patch) => ({
      ...describe(patch),
      obstacle: obstacles?.get(patch),
      needs: needs.get(patch),
    })),
  };
}

function describe({ member, mail: asRead, step, taken, landing }: PlannedPatch): PatchForecast {
  const mail = step?.mail ?? asRead;
  const counts = mail.files.map(countChanges);
  const outcome = step?.outcome;
  const problem = outcome?.kind === 'failed' ? outcome.problem : mail.problem;
  return {
    id: member.mail.id,
    subject: toText(subjectOf(mail)),
    taken,
    landing,
    forecast: step && forecastOf(step),
    added: counts.reduce((sum, { added }) => sum + added, 0),
    removed: counts.reduce((sum, { removed }) => sum + removed, 0),
    conflicts:
      outcome?.kind === 'conflict' ? [...new Set(outcome.merge.stages.map(({ path }) => toText(path)))] : [],
    problem: problem && problemView(problem),
    listAuthor: isRewritten(mail.author) ? toText(mail.author.name) : undefined,
    awaits: mail.repair?.made === false ? 'guess' : mail.author.name === '' ? 'author' : undefined,
  };
}

/** For each patch that would overwrite uncommitted work, what that is. */
export async function findObstacles(
  repository: Repository,
  { patches, head }: SeriesPlan,
): Promise<Map<PlannedPatch, ProblemView>> {
  const checkedOut = await readHead(repository);
  return withObjectStore(repository, async (store) => {
    const guard = new WorkTreeGuard(store, checkedOut.tree);
    const paths = patches.flatMap(({ step }) => step?.changes.map(({ path }) => path) ?? []);
    // All at once, so that the guard does not wait for git folder by folder.
    await Promise.all(paths.map((path) => fileEntryAt(store, checkedOut.tree, path)));
    const obstacles = new Map<PlannedPatch, ProblemView>();
    let ahead = await riskyInSwitch(store, guard, checkedOut.tree, head?.tree ?? checkedOut.tree);
    for (const patch of patches.filter(({ taken }) => taken)) {
      const obstacle = await guard.obstacleTo([...ahead, ...(patch.step?.changes ?? [])]);
      if (obstacle) obstacles.set(patch, problemView(obstacle));
      ahead = [];
    }
    return obstacles;
  });
}

/** Branches may differ in every file. Those that git sees to be unchanged are not read: `git switch` checks them again. */
async function riskyInSwitch(
  store: ObjectStore,
  { disk }: WorkTreeGuard,
  from: ObjectId,
  to: ObjectId,
): Promise<PathChange[]> {
  if (from === to) return [];
  const [changes, { edited }] = await Promise.all([diffTrees(store, from, to), readStatus(store.repository)]);
  return changes.filter(({ path, before }) => !before || edited.has(path) || !disk.fileAt(path));
}

/** A patch that stops now, but not with everything ticked, needs the last unticked one before it that shares a file. */
async function findNeeds(
  plans: SeriesPlans,
  { patches, head }: SeriesPlan,
  choice: Choice,
): Promise<Map<PlannedPatch, number>> {
  const needs = new Map<PlannedPatch, number>();
  const isUnticked = ({ member }: PlannedPatch): boolean => choice.edits[member.mail.id]?.ticked === false;
  if (!patches.some(isUnticked) || !patches.some(stops)) return needs;
  const edits = Object.fromEntries(
    Object.entries(choice.edits).map(([id, own]) => [id, { ...own, ticked: undefined }]),
  );
  const withAll = await plans.planAfresh({ ...choice, edits }, head);
  patches.forEach((patch, index) => {
    if (!stops(patch) || stops(withAll.patches[index] ?? patch)) return;
    const paths = new Set(pathsOf(patch.mail.files));
    const needed = patches
      .slice(0, index)
      .findLast(
        (earlier) => isUnticked(earlier) && pathsOf(earlier.mail.files).some((path) => paths.has(path)),
      );
    if (needed) needs.set(patch, needed.member.number);
  });
  return needs;
}
