import type { IndexEntry } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import type { Head } from '../git/refs';
import { stagedPaths } from '../git/status';
import { diffTrees, editTree, fileEntryAt } from '../git/trees';
import type { Checkout } from '../land/checkout';
import type { KeptListener } from '../land/kept';
import { land } from '../land/land';
import { dirtyIndex } from '../land/obstacles';
import type { FileEdits, FileResult } from '../patch/apply-files';
import type { Step } from '../plan/planner';
import { storeEdits } from '../plan/tree-files';
import { noteWritten } from './progress';
import { Session } from './session';

const hasRejects = ({ placements }: FileResult): boolean => placements.includes(undefined);

/** Whether any of a failed patch can be put in the files. */
export const fitsInPart = ({ results }: Step): boolean =>
  results.some((result) => !result.error || (hasRejects(result) && result.after));

/** Checks out a tree and stages it, without a commit. */
export async function landUncommitted(
  store: ObjectStore,
  head: Head,
  checkout: Pick<Checkout, 'to' | 'stages'>,
  onKept?: KeptListener,
): Promise<void> {
  const staged = dirtyIndex(await stagedPaths(store.repository, head.tree));
  if (staged) throw staged;
  await land(store, {
    head,
    checkout: { ...checkout, keeping: { occasion: 'Overwritten by a patch', onKept } },
  });
}

/**
 * Applies the hunks of a failed patch that fit. A file with hunks left over is marked unmerged,
 * so that git and patchdesk both wait for it, and both reset it on a skip or an abort.
 */
export async function applyFittingHunks(
  store: ObjectStore,
  head: Head,
  { results }: Step,
  onKept?: KeptListener,
): Promise<void> {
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
  await landUncommitted(store, head, { to: tree, stages }, onKept);
  const blobs = (await diffTrees(store, head.tree, tree)).flatMap(({ after }) => after?.id ?? []);
  await noteWritten(store.repository, new Session(store.repository), head, blobs);
}
