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

/** `cut` is the start of a checkout, as a kill or a full disk leaves it. */
export type Likeness = 'whole' | 'cut' | 'other';

const LARGEST_TEXT = 2 ** 26;

/** Filters are run only for the files that line ends do not explain. */
export async function compareWithCheckout(
  store: ObjectStore,
  disk: Disk,
  pairs: FileAndBlob[],
): Promise<Map<RepoPath, Likeness>> {
  const likeness = new Map<RepoPath, Likeness>(pairs.map(({ file }) => [file.path, 'whole']));
  const unexplained = pairs.filter(
    ({ file, entry }) => disk.idOf(file) !== entry.id && idWithoutCrs(store, file) !== entry.id,
  );
  if (unexplained.length === 0) return likeness;

  const entries = unexplained.map(({ file, entry }) => ({ ...entry, path: file.path }));
  await withTrialCheckout(store.repository, entries, async (copies) => {
    for (const { file, entry } of unexplained) {
      const copy = copies.fileAt(file.path);
      if (copy && copies.idOf(copy) === disk.idOf(file)) continue;
      // On a full disk the copy may be cut short itself, so the blob counts too.
      const wholes = [copy && contentOnDisk(copy.location), (await store.find(entry.id))?.content.whole()];
      const isCut = wholes.some(
        (whole) =>
          whole &&
          whole.length > file.stat.size &&
          contentOnDisk(file.location)?.equals(whole.subarray(0, file.stat.size)),
      );
      likeness.set(file.path, isCut ? 'cut' : 'other');
    }
  });
  return likeness;
}

function idWithoutCrs({ algorithm }: ObjectStore, { location, stat }: DiskFile): string | undefined {
  const content = stat.size <= LARGEST_TEXT && contentOnDisk(location);
  if (!content) return undefined;
  return hashObject(algorithm, 'blob', toBuffer(toByteString(content).replaceAll('\r\n', '\n')));
}
