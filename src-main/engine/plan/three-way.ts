import { type ByteString, toText } from '../bytes';
import type { MergeResult, Merger } from '../git/merge';
import type { ObjectStore } from '../git/object-store';
import { type TreeEdits, editTree, fileEntryAt, gitlinkId, storeEdits, treeSource } from '../git/trees';
import { type ObjectId, emptyTreeId } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { type FileOptions, type FileResult, applyFiles } from '../patch/apply-files';
import { linesOf } from '../patch/hunks';
import { type FilePatch, preimageOf } from '../patch/model';
import { Problem } from '../problem';

export interface ThreeWay extends MergeResult {
  /** The files as the author had them, where the branch has them otherwise or not at all. */
  drifted: { status: 'A' | 'M'; path: RepoPath }[];
  /** The patch applied to the author's own files. */
  authorResults: FileResult[];
}

/** The files that the patch was made from, as its `index` lines name them. `current` stands in for a file whose content it leaves alone. */
export async function ancestorEntries(
  store: ObjectStore,
  files: FilePatch[],
  current: (path: RepoPath) => Promise<TreeEntry | undefined>,
): Promise<Map<RepoPath, TreeEntry>> {
  const entries = new Map<RepoPath, TreeEntry>();
  for (const file of files) {
    if (file.kind === 'create' || entries.has(file.oldPath)) continue;
    const mode = file.oldMode ?? MODE.file;
    const id =
      mode === MODE.gitlink
        ? gitlinkId(store, preimageOf(file.hunks.flatMap(linesOf))[0]?.text ?? '')
        : (await store.findBlob(file.oldId ?? ''))?.id;
    const unchanged = !id && file.hunks.length === 0 ? await current(file.oldPath) : undefined;
    const entry = id ? { mode, id } : unchanged && { mode: file.oldMode ?? unchanged.mode, id: unchanged.id };
    if (!entry) throw missingAncestor(file);
    entries.set(file.oldPath, entry);
  }
  return entries;
}

function missingAncestor({ oldPath, oldId }: FilePatch): Problem {
  const reason = oldId
    ? `this repository lacks the version of ${toText(oldPath)} that the patch was made from (${oldId})`
    : `the patch does not say which version of ${toText(oldPath)} it was made from`;
  return new Problem('no-ancestor', `A three-way merge is not possible: ${reason}.`);
}

/** Applies the patch to the files that it was made from, and merges the result into `tree`. */
export async function mergePatch(
  { store, merger, fileOptions }: { store: ObjectStore; merger: Merger; fileOptions: FileOptions },
  tree: ObjectId,
  files: FilePatch[],
  label: ByteString,
): Promise<ThreeWay> {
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
  const labels = { ancestor: 'constructed merge base', ours: 'HEAD', theirs: label };
  return {
    ...(await merger.merge({ ancestor, ours: tree, theirs }, labels)),
    drifted,
    authorResults: results,
  };
}
