import type { IndexEntry } from '../git/index-file';
import type { Head } from '../git/refs';
import type { Repository } from '../git/repository';
import { readStatus } from '../git/status';
import { diffTrees, editTree, fileEntryAt } from '../git/trees';
import type { FileEdits, FileResult } from '../patch/apply-files';
import { land } from '../land/land';
import { WorkTreeGuard, dirtyIndex } from '../land/obstacles';
import type { Planner, Step } from '../plan/planner';
import { storeEdits } from '../plan/tree-files';

const hasRejects = ({ placements }: FileResult): boolean => placements.includes(undefined);

/** Whether any of a failed patch can be put in the files. */
export const fitsInPart = ({ results }: Step): boolean =>
  results.some((result) => !result.error || (hasRejects(result) && result.after));

/** Checks out `tree` and stages it, without a commit. */
export async function landUncommitted(
  repository: Repository,
  planner: Planner,
  head: Head,
  tree: string,
  stages: IndexEntry[] = [],
): Promise<void> {
  const { store } = planner;
  const status = await readStatus(repository);
  const changes = [
    ...(await diffTrees(store, head.tree, tree)),
    ...stages.map(({ path, mode, id }) => ({ path, before: { mode, id } })),
  ];
  const obstacle =
    dirtyIndex(status.staged) ??
    (await new WorkTreeGuard(repository, store, head.tree, status.edited).obstacleTo(changes));
  if (obstacle) throw obstacle;
  await store.flush();
  await land(repository, { head, checkout: { from: 'head', to: tree, stages }, reflog: '' });
}

/**
 * Applies the hunks of a failed patch that fit. A file with hunks left over is marked unmerged,
 * so that git and patchdesk both wait for it, and both reset it on a skip or an abort.
 */
export async function applyFittingHunks(
  repository: Repository,
  planner: Planner,
  head: Head,
  { results }: Step,
): Promise<void> {
  const { store } = planner;
  const usable = results.filter((result) => !result.error || (hasRejects(result) && result.after));
  const edits: FileEdits = new Map();
  for (const { patch } of usable) if (patch.kind === 'rename') edits.set(patch.oldPath, undefined);
  for (const { patch, after } of usable) edits.set(patch.newPath, after);
  const tree = await editTree(store, head.tree, storeEdits(store, edits, usable));

  const stages: IndexEntry[] = [];
  for (const { patch } of usable.filter(hasRejects)) {
    const sides = [
      await fileEntryAt(store, head.tree, patch.oldPath),
      await fileEntryAt(store, tree, patch.newPath),
    ];
    sides.forEach(
      (entry, index) => entry && stages.push({ ...entry, path: patch.newPath, stage: index + 2 }),
    );
  }
  await landUncommitted(repository, planner, head, tree, stages);
}
