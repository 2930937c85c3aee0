/** Which of the files that are about to be overwritten hold something that git does not. */
import type { Disk, DiskFile } from '../git/disk';
import type { IndexEntry } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import { type TreeEdits, fileEntryAt } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { type FileAndBlob, compareWithCheckout } from './checked-out';
import type { Unheld } from './kept';

export interface Holdings {
  headTree: ObjectId;
  /** What the index holds, without its `unmerged` entries. */
  indexTree: ObjectId;
  unmerged?: IndexEntry[];
  /** Blobs and files that can be made again, such as those that a stop wrote. */
  reproducible?: ReadonlySet<ObjectId>;
}

/** That includes a file which git calls unchanged because a filter drops some of it. */
export async function findUnheld(
  store: ObjectStore,
  disk: Disk,
  paths: RepoPath[],
  { headTree, indexTree, unmerged = [], reproducible }: Holdings,
): Promise<Required<Pick<Unheld, 'staged' | 'files'>>> {
  const staged: TreeEdits = new Map();
  const files: DiskFile[] = [];
  const doubtful: FileAndBlob[] = [];
  const sides = new Set(unmerged.map(({ id }) => id));
  for (const path of paths) {
    const committed = await fileEntryAt(store, headTree, path);
    const indexed = indexTree === headTree ? committed : await fileEntryAt(store, indexTree, path);
    const isHeld = (id: ObjectId): boolean =>
      id === committed?.id || sides.has(id) || !!reproducible?.has(id);
    const file = disk.fileAt(path);
    const id = file && disk.idOf(file);
    if (indexed && !isHeld(indexed.id) && indexed.id !== id) staged.set(path, indexed);
    if (!file || !id || isHeld(id)) continue;
    const entry = indexed ?? committed;
    if (entry && entry.mode !== MODE.gitlink && isHeld(entry.id)) doubtful.push({ file, entry });
    else files.push(file);
  }
  const likeness = await compareWithCheckout(store, disk, doubtful);
  files.push(...doubtful.map(({ file }) => file).filter(({ path }) => likeness.get(path) !== 'whole'));
  return { staged, files };
}
