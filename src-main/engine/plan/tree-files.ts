/** The files of a tree or an index, as patches read and write them. */
import { type ByteString, toBuffer, toByteString, toText } from '../bytes';
import type { ObjectStore } from '../git/object-store';
import { type TreeEdits, fileEntryAt } from '../git/trees';
import { type ObjectId, idLength } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { Rope } from '../objects/rope';
import type { TreeEntry } from '../objects/tree';
import type { FileEdits, FileResult, FileSource, FileState } from '../patch/apply-files';
import { Problem } from '../problem';

/** A submodule reads as the one line that its diffs show. */
export async function readEntry(store: ObjectStore, { mode, id }: TreeEntry): Promise<FileState> {
  return {
    mode,
    id,
    content: mode === MODE.gitlink ? Rope.of(gitlinkContent(id)) : await store.contentOf(id),
  };
}

export const gitlinkContent = (id: ObjectId): Buffer => toBuffer(`Subproject commit ${id}\n`);

export function gitlinkId(store: ObjectStore, content: ByteString): ObjectId | undefined {
  return new RegExp(`^Subproject commit ([0-9a-f]{${idLength(store.algorithm)}})`).exec(content)?.[1];
}

export function entrySource(
  store: ObjectStore,
  entryAt: (path: RepoPath) => Promise<TreeEntry | undefined>,
): FileSource {
  return {
    name: 'index',
    algorithm: store.algorithm,
    modeOf: async (path) => (await entryAt(path))?.mode,
    read: async (path) => {
      const entry = await entryAt(path);
      return entry && readEntry(store, entry);
    },
    readBlob: async (id) => (await store.findBlob(id))?.content.whole(),
  };
}

export const treeSource = (store: ObjectStore, root: ObjectId): FileSource =>
  entrySource(store, (path) => fileEntryAt(store, root, path));

/** Adds the edited files to the store as blobs. */
export function storeEdits(store: ObjectStore, edits: FileEdits, results: FileResult[]): TreeEdits {
  const resultOf = new Map(results.map((result) => [result.after, result]));
  const entries: TreeEdits = new Map();
  for (const [path, file] of edits) {
    if (!file) {
      entries.set(path, undefined);
      continue;
    }
    const { before, recipe } = resultOf.get(file) ?? {};
    const origin = before?.id && recipe ? { id: before.id, size: before.content.length, recipe } : undefined;
    const id =
      file.mode === MODE.gitlink
        ? gitlinkId(store, toByteString(file.content.whole()))
        : store.add('blob', file.content, origin);
    if (!id) throw new Problem('corrupt-patch', `corrupt patch for submodule ${toText(path)}`);
    entries.set(path, { mode: file.mode, id });
  }
  return entries;
}
