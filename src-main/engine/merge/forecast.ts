/** What merging a commit would give. Nothing is added to the repository. */
import { toText } from '../bytes';
import type { IndexEntry } from '../git/index-file';
import { Merger } from '../git/merge';
import type { ObjectStore } from '../git/object-store';
import { type Head, treeOf } from '../git/refs';
import type { Repository } from '../git/repository';
import { type PathChange, diffTrees, withPathsOf } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { whyUnsafe } from '../patch/path-safety';
import { Problem } from '../problem';

export interface PlannedMerge {
  kind: 'merged-already' | 'fast-forward' | 'clean' | 'conflict';
  /** With markers in the files that have conflicts. */
  tree: ObjectId;
  stages: IndexEntry[];
  changes: PathChange[];
}

export const isAncestor = async (
  { git }: Repository,
  ancestor: ObjectId,
  commit: ObjectId,
): Promise<boolean> =>
  (await git.offline.attempt(['merge-base', '--is-ancestor', ancestor, commit])).code === 0;

async function outcomeOf(
  store: ObjectStore,
  { commit: ours, tree }: Head,
  theirs: ObjectId,
): Promise<Omit<PlannedMerge, 'changes'>> {
  const { repository } = store;
  if (ours && (await isAncestor(repository, theirs, ours)))
    return { kind: 'merged-already', tree, stages: [] };
  if (!ours || (await isAncestor(repository, ours, theirs)))
    return { kind: 'fast-forward', tree: await treeOf(repository, theirs), stages: [] };
  if (!(await repository.git.optionalLine(['merge-base', ours, theirs])))
    throw new Problem('no-ancestor', 'these commits share no history with the branch', [
      'They may be for another project, or this clone may be too shallow.',
    ]);
  const merger = new Merger(store);
  try {
    const merged = await merger.mergeCommits(ours, theirs);
    return { kind: merged.clean ? 'clean' : 'conflict', tree: merged.tree, stages: merged.stages };
  } finally {
    merger.close();
  }
}

export async function planMerge(store: ObjectStore, head: Head, theirs: ObjectId): Promise<PlannedMerge> {
  const outcome = await outcomeOf(store, head, theirs);
  const changes = await withPathsOf(
    store,
    outcome.tree,
    await diffTrees(store, head.tree, outcome.tree),
    outcome.stages,
  );
  for (const { path, after } of changes) {
    const danger = after && whyUnsafe(path, after.mode === 0o120000);
    if (danger) throw new Problem('unsafe-path', `invalid path '${toText(path)}': ${danger}`);
  }
  return { ...outcome, changes };
}
