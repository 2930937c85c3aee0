import type { ByteString } from '../bytes';
import type { MergeResult, Merger } from '../git/merge';
import type { ObjectStore } from '../git/object-store';
import { type TreeEdits, editTree, fileEntryAt } from '../git/trees';
import { type ObjectId, emptyTreeId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { type FileOptions, type FileResult, applyFiles } from '../patch/apply-files';
import { type FilePatch, pathsOf } from '../patch/model';
import { Problem } from '../problem';
import { ancestorEntries } from './ancestors';
import { fitsOnDisk } from './apply-options';
import { storeEdits, treeSource } from './tree-files';

export interface ThreeWay extends MergeResult {
  /** The files as the author had them, where the branch has them otherwise or not at all. */
  drifted: { status: 'A' | 'M'; path: RepoPath }[];
  /** The patch applied to the author's own files. */
  authorResults: FileResult[];
}

/** Applies the patch to the files that it was made from, and merges the result into `tree`. */
export async function mergePatch(
  { store, merger, fileOptions }: { store: ObjectStore; merger: Merger; fileOptions: FileOptions },
  tree: ObjectId,
  files: FilePatch[],
  label: ByteString,
): Promise<ThreeWay> {
  if (!pathsOf(files).every(fitsOnDisk))
    throw new Problem(
      'does-not-apply',
      'A three-way merge is not possible: a path is too long for any disk.',
    );
  const entries: TreeEdits = await ancestorEntries(store, files, (path) => fileEntryAt(store, tree, path));
  const ancestor = await editTree(store, emptyTreeId(store.algorithm), entries);
  const { results, edits } = await applyFiles(files, treeSource(store, ancestor), fileOptions);
  if (results.some((result) => result.error)) {
    throw new Problem(
      'does-not-apply',
      'A three-way merge is not possible: the patch does not even apply to the files that its index lines name. It was edited by hand or damaged on the way.',
    );
  }
  const theirs = await editTree(store, ancestor, storeEdits(store, edits, results));

  const drifted: ThreeWay['drifted'] = [];
  for (const path of [...entries.keys()].sort()) {
    const [ours, base] = [await fileEntryAt(store, tree, path), entries.get(path)];
    if (ours?.id !== base?.id || ours?.mode !== base?.mode) drifted.push({ status: ours ? 'M' : 'A', path });
  }
  const ancestorLabel = `constructed ${store.repository.version.atLeast('2.50') ? 'fake ancestor' : 'merge base'}`;
  const labels = { ancestor: ancestorLabel, ours: 'HEAD', theirs: label };
  return {
    ...(await merger.merge({ ancestor, ours: tree, theirs }, labels)),
    drifted,
    authorResults: results,
  };
}
