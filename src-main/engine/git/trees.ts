import { type ByteString, toText } from '../bytes';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { Tree, type TreeEntry } from '../objects/tree';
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
export const fileEntryAt = (
  store: ObjectStore,
  root: ObjectId,
  path: RepoPath,
): Promise<TreeEntry | undefined> => entryAt(store, root, path).then(fileOnly);

export async function entryAt(
  store: ObjectStore,
  root: ObjectId,
  path: RepoPath,
): Promise<TreeEntry | undefined> {
  let entry: TreeEntry | undefined = { mode: MODE.tree, id: root };
  for (const name of path.split('/')) {
    if (entry?.mode !== MODE.tree) return undefined;
    entry = (store.treeAtHand(entry.id) ?? (await store.tree(entry.id))).get(name);
  }
  return entry;
}

export async function editTree(store: ObjectStore, root: ObjectId, edits: TreeEdits): Promise<ObjectId> {
  return (await editFolder(store, root, edits, '')) ?? store.addTree(Tree.empty);
}

/** Like `editTree`, but a file takes the place of a folder, and a folder that of a file. */
export async function overlayTree(store: ObjectStore, root: ObjectId, files: TreeEdits): Promise<ObjectId> {
  const displaced: RepoPath[] = [];
  for (const path of files.keys()) {
    const below = await diffTrees(store, folderId(await entryAt(store, root, path)), undefined, `${path}/`);
    displaced.push(...foldersAbove(path), ...below.map((change) => change.path));
  }
  return editTree(store, root, new Map([...displaced.map((path) => [path, undefined] as const), ...files]));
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

/** Adds the paths of `entries` that a change to `tree` leaves as they are, such as a conflict that keeps our side. */
export async function withPathsOf(
  store: ObjectStore,
  tree: ObjectId,
  changes: PathChange[],
  entries: { path: RepoPath }[],
): Promise<PathChange[]> {
  if (entries.length === 0) return changes;
  const all = new Map(changes.map((change) => [change.path, change]));
  for (const { path } of entries) {
    if (all.has(path)) continue;
    const entry = await fileEntryAt(store, tree, path);
    all.set(path, { path, before: entry, after: entry });
  }
  return [...all.values()];
}
