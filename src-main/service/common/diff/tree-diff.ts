import type { FileView } from '../../../../shared/diff';
import { toText } from '../../../engine/bytes';
import { diffRevisions } from '../../../engine/git/diffs';
import { type ObjectStore, withObjectStore } from '../../../engine/git/object-store';
import type { Repository } from '../../../engine/git/repository';
import { type ObjectId, isNullId } from '../../../engine/objects/object';
import { MODE } from '../../../engine/objects/paths';
import type { FilePatch } from '../../../engine/patch/model';
import { parsePatch } from '../../../engine/patch/parse';
import { readEntry } from '../../../engine/plan/tree-files';
import type { ContentCache } from './content-cache';
import { wholeContents } from './contents';
import { describeFile, tokenFor } from './file-views';
import { tabWidths } from './tab-width';

async function readSides(
  store: ObjectStore,
  { oldId, newId, oldMode, newMode }: FilePatch,
): Promise<(Buffer | undefined)[]> {
  const read = async (id: string | undefined, mode: number): Promise<Buffer | undefined> =>
    id && !isNullId(id) ? (await readEntry(store, { id, mode })).content.whole() : undefined;
  return Promise.all([read(oldId, oldMode ?? MODE.file), read(newId, newMode ?? oldMode ?? MODE.file)]);
}

/** The files that differ between two trees. `readNow` is for trees whose objects will not last. */
export async function treeDiffViews(
  cache: ContentCache,
  repository: Repository,
  trees: { from: ObjectId; to: ObjectId },
  readNow = false,
): Promise<FileView[]> {
  const patches = parsePatch(
    await diffRevisions(repository.git, trees.from, trees.to, ['-p', '-M', '--full-index']),
  );
  const read = (wanted: FilePatch[]): Promise<(Buffer | undefined)[][]> =>
    withObjectStore(repository, (store) => Promise.all(wanted.map((patch) => readSides(store, patch))));
  const sides = readNow ? await read(patches) : [];
  const tabWidthOf = tabWidths(repository);
  return patches.map((patch, index) => ({
    ...describeFile(patch),
    token: cache.offer(tokenFor(patch.oldId, patch.newId), async () => {
      const [before, after] = sides[index] ?? (await read([patch]))[0] ?? [];
      return wholeContents(before, after);
    }),
    context: 'branch',
    hunks: [],
    places: [],
    checks: [],
    tabWidth: tabWidthOf(toText(patch.newPath)),
  }));
}
