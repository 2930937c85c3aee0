/** Whether a file on disk is what git writes for a blob, and so holds no byte of the user's. */
import { toBuffer, toByteString } from '../bytes';
import { withTrialCheckout } from '../git/checkout';
import { type Disk, type DiskFile, contentOnDisk } from '../git/disk';
import type { ObjectStore } from '../git/object-store';
import { hashObject } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';

export interface FileAndBlob {
  file: DiskFile;
  entry: TreeEntry;
}

/** `cut` is the start of a checkout, as a kill or a full disk leaves it. `unknown` means that a filter failed. */
export type Likeness = 'whole' | 'cut' | 'other' | 'unknown';

const LARGEST_TEXT = 2 ** 26;

/** Filters are run only for the files that the blob does not explain. */
export async function compareWithCheckout(
  store: ObjectStore,
  disk: Disk,
  pairs: FileAndBlob[],
): Promise<Map<RepoPath, Likeness>> {
  const likeness = new Map<RepoPath, Likeness>();
  for (const { file, entry } of pairs) {
    if (disk.idOf(file) === entry.id || idWithoutCrs(store, file) === entry.id)
      likeness.set(file.path, 'whole');
    else if (isStartOf(file, (await store.find(entry.id))?.content.whole())) likeness.set(file.path, 'cut');
  }
  const unexplained = pairs.filter(({ file }) => !likeness.has(file.path));
  if (unexplained.length === 0) return likeness;

  const entries = unexplained.map(({ file, entry }) => ({ ...entry, path: file.path }));
  await withTrialCheckout(store.repository, entries, (copies, isWhole) => {
    for (const { file } of unexplained) {
      const copy = copies.fileAt(file.path);
      if (copy && copies.idOf(copy) === disk.idOf(file)) likeness.set(file.path, 'whole');
      else if (copy && isStartOf(file, contentOnDisk(copy.location))) likeness.set(file.path, 'cut');
      else likeness.set(file.path, isWhole ? 'other' : 'unknown');
    }
  });
  return likeness;
}

function isStartOf({ location, stat }: DiskFile, whole: Buffer | undefined): boolean {
  return (
    !!whole && whole.length > stat.size && !!contentOnDisk(location)?.equals(whole.subarray(0, stat.size))
  );
}

function idWithoutCrs({ algorithm }: ObjectStore, { location, stat }: DiskFile): string | undefined {
  const content = stat.size <= LARGEST_TEXT && contentOnDisk(location);
  if (!content) return undefined;
  return hashObject(algorithm, 'blob', toBuffer(toByteString(content).replaceAll('\r\n', '\n')));
}
