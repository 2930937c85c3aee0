import type { StopView } from '../../../shared/api/conflict';
import { findConflicts } from '../../../shared/markers';
import { toText } from '../../engine/bytes';
import { PLAIN_LOG } from '../../engine/git/log';
import type { ObjectStore } from '../../engine/git/object-store';
import type { Repository } from '../../engine/git/repository';
import { fileEntryAt } from '../../engine/git/trees';
import type { RepoPath } from '../../engine/objects/paths';
import type { Step } from '../../engine/plan/planner';

/** The commit on the branch that a patch conflicts with. */
export async function findCulprit(
  { git }: Repository,
  store: ObjectStore,
  step: Step | undefined,
  path: RepoPath | undefined,
): Promise<StopView['culprit']> {
  if (!path) return undefined;
  const line = step && (await lineChangedOnBranch(store, step, path));
  // Unlike blame, this walks the history only as far back as the change.
  for (const search of line ? [[`-S${line}`], []] : [[]]) {
    const args = [...PLAIN_LOG, '--max-count=1', '--format=%H %s', ...search, '--', toText(path)];
    const [, id, subject = ''] =
      /^(\w+) ([^\0]*)/.exec((await git.optionalLine(['--literal-pathspecs', ...args])) ?? '') ?? [];
    if (id) return { path: toText(path), id, subject, sameLines: search.length > 0 };
  }
  return undefined;
}

/** A line of a conflict that the branch has added or removed since the patch's ancestor. */
async function lineChangedOnBranch(
  store: ObjectStore,
  { outcome, tree }: Step,
  path: RepoPath,
): Promise<string | undefined> {
  if (outcome.kind !== 'conflict') return undefined;
  const stage = (number: number): { id: string } | undefined =>
    outcome.merge.stages.find((entry) => entry.path === path && entry.stage === number);
  const [merged = [], ancestor = [], ours = []] = await Promise.all(
    [await fileEntryAt(store, tree, path), stage(1), stage(2)].map(async (entry) =>
      entry ? (await store.find(entry.id))?.content.whole().toString().split('\n') : undefined,
    ),
  );
  const [before, now] = [new Set(ancestor), new Set(ours)];
  return findConflicts(merged)
    .flatMap((conflict) => [...conflict.ours, ...conflict.theirs])
    .find((line) => before.has(line) !== now.has(line) && /^[^\0\ufffd]{3,500}$/.test(line));
}
