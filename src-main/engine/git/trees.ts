import { type ByteString, toBuffer, toByteString, toText } from '../bytes';
import { type ObjectId, idLength } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { Rope } from '../objects/rope';
import { Tree, type TreeEntry } from '../objects/tree';
import type { FileEdits, FileResult, FileSource, FileState } from '../patch/apply-files';
import { Problem } from '../problem';
import type { ObjectStore } from './object-store';

export type TreeEdits = Map<RepoPath, TreeEntry | undefined>;

export interface PathChange {
  path: RepoPath;
  before?: TreeEntry;
  after?: TreeEntry;
}

const fileOnly = (entry: TreeEntry | undefined): TreeEntry | undefined =>
  entry?.mode === MODE.tree ? undefined : entry;
const folderId = (entry: TreeEntry | undefined): ObjectId | undefined =>
  entry?.mode === MODE.tree ? entry.id : undefined;

/** A folder counts as no file. */
export async function fileEntryAt(
  store: ObjectStore,
  root: ObjectId,
  path: RepoPath,
): Promise<TreeEntry | undefined> {
  let entry: TreeEntry | undefined = { mode: MODE.tree, id: root };
  for (const name of path.split('/')) {
    if (entry?.mode !== MODE.tree) return undefined;
    entry = (await store.tree(entry.id)).get(name);
  }
  return fileOnly(entry);
}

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

export async function editTree(store: ObjectStore, root: ObjectId, edits: TreeEdits): Promise<ObjectId> {
  return (await editFolder(store, root, edits, '')) ?? store.addTree(Tree.empty);
}

/** Gives `undefined` for a folder that is left empty. */
async function editFolder(
  store: ObjectStore,
  id: ObjectId | undefined,
  edits: TreeEdits,
  folder: RepoPath,
): Promise<ObjectId | undefined> {
  const tree = id ? await store.tree(id) : Tree.empty;
  const here = new Map<ByteString, TreeEntry | undefined>();
  const below = new Map<ByteString, TreeEdits>();
  for (const [path, entry] of edits) {
    const slash = path.indexOf('/');
    if (slash < 0) {
      here.set(path, entry);
      continue;
    }
    const name = path.slice(0, slash);
    below.set(
      name,
      (below.get(name) ?? new Map<RepoPath, TreeEntry | undefined>()).set(path.slice(slash + 1), entry),
    );
  }

  for (const name of new Set([...here.keys(), ...below.keys()])) {
    const existing = tree.get(name);
    const file = here.has(name) ? here.get(name) : fileOnly(existing);
    const subEdits = below.get(name);
    const subfolder = subEdits
      ? await editFolder(store, folderId(existing), subEdits, `${folder}${name}/`)
      : folderId(existing);
    if (file && subfolder) {
      throw new Problem(
        'does-not-apply',
        `'${toText(folder + name)}' appears as both a file and as a directory`,
      );
    }
    here.set(name, subfolder ? { mode: MODE.tree, id: subfolder } : file);
  }
  const { tree: edited, recipe } = tree.with(here);
  return edited.isEmpty
    ? undefined
    : store.addTree(edited, id ? { id, size: tree.content.length, recipe } : undefined);
}

/** The files that differ between two trees. */
export async function diffTrees(
  store: ObjectStore,
  from: ObjectId | undefined,
  to: ObjectId | undefined,
  folder = '',
): Promise<PathChange[]> {
  if (from === to) return [];
  const [oldTree, newTree] = [
    from ? await store.tree(from) : Tree.empty,
    to ? await store.tree(to) : Tree.empty,
  ];
  const changes: PathChange[][] = [];
  for (const name of oldTree.namesDifferingFrom(newTree)) {
    const [oldEntry, newEntry] = [oldTree.get(name), newTree.get(name)];
    const [before, after] = [fileOnly(oldEntry), fileOnly(newEntry)];
    if (before?.id !== after?.id || before?.mode !== after?.mode)
      changes.push([{ path: folder + name, before, after }]);
    if (folderId(oldEntry) === folderId(newEntry)) continue;
    changes.push(await diffTrees(store, folderId(oldEntry), folderId(newEntry), `${folder}${name}/`));
  }
  return changes.flat();
}
