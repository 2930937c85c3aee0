import { onScratchIndex, writeIndexEntries } from '../git/index-file';
import { withObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import type { FilePatch } from '../patch/model';
import { ancestorEntries } from '../plan/ancestors';
import { IndexTarget } from './index-target';

/** `apply --build-fake-ancestor`: an index file of the blobs that the patch was made from. */
export async function writeAncestorIndex(
  repository: Repository,
  patches: FilePatch[],
  file: string,
): Promise<void> {
  const entries = await withObjectStore(repository, async (store) =>
    ancestorEntries(store, patches, (await IndexTarget.open(repository, store)).entryAt),
  );
  const git = onScratchIndex(repository.git, file);
  await git.run(['read-tree', '--empty']);
  await writeIndexEntries(
    git,
    repository.algorithm,
    Array.from(entries, ([path, entry]) => ({ ...entry, path, stage: 0 })),
  );
}
