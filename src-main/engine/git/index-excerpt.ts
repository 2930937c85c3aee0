/**
 * `read-tree` walks the whole index, which in a large repository takes longer than all else. Where files are only
 * edited, it is given an excerpt instead. git still checks and writes each file, and its entries are copied back.
 * index-excerpt.test.ts compares the result with that of the whole walk.
 */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { removeIfPresent, renameOver, statIfPresent } from '../files';
import { IndexImage } from '../objects/index-image';
import { type ObjectId, emptyTreeId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { Problem } from '../problem';
import { attributeFilesOver } from './attribute-tree';
import { parseBoolean } from './config';
import { hasHook } from './hooks';
import { ObjectStore } from './object-store';
import type { Repository } from './repository';
import type { Git, GitResult } from './runner';
import { type PathChange, type TreeEdits, editTree, entryAt } from './trees';

export interface TreeSwitch {
  from: ObjectId;
  to: ObjectId;
  /** All that differs between the two. */
  changes: PathChange[];
}

// A file of the excerpt costs about as much as git's walk over this many entries.
const ENTRIES_FOR_EACH_FILE = 100;
const LEAST_INDEX_BYTES = 64 * 1024;
/** These bear on how git writes an index. */
const INDEX_SETTINGS =
  /^(core\.(sparsecheckout|splitindex|untrackedcache|fsmonitor|fsync|ignorestat|sharedrepository)$|index\.|feature\.)/;

const isFile = (entry: TreeEntry | undefined): boolean => entry !== undefined && entry.mode !== MODE.gitlink;

const isSame = (first: TreeEntry, second: TreeEntry | undefined): boolean =>
  first.id === second?.id && first.mode === second.mode;

const hasUsualIndex = (repository: Repository): boolean =>
  !hasHook(repository, 'post-index-change') &&
  !repository.config.entries.some(
    ([key, value]) => INDEX_SETTINGS.test(key) && parseBoolean(value) !== false,
  );

export class IndexExcerpt {
  private constructor(
    private readonly store: ObjectStore,
    private readonly index: { file: string; image: IndexImage; seconds: number },
    private readonly rows: number[],
    /** What the rows hold afterwards, in their order. */
    private readonly entries: TreeEdits,
  ) {}

  /** Gives `undefined` unless it pays, and git's own cache in `file` says that the index is just the tree `from`. */
  static async of(store: ObjectStore, file: string, trees: TreeSwitch): Promise<IndexExcerpt | undefined> {
    const { changes } = trees;
    const stat = statIfPresent(file);
    if (!stat?.isFile() || stat.size < LEAST_INDEX_BYTES || !hasUsualIndex(store.repository))
      return undefined;
    if (changes.length === 0 || !changes.every(({ before, after }) => isFile(before) && isFile(after)))
      return undefined;
    const image = IndexImage.parse(store.algorithm, fs.readFileSync(file));
    if (!image) return undefined;

    const edited = new Map<number, TreeEntry | undefined>();
    for (const { path, before, after } of changes) {
      const row = image.rowOf(path);
      if (row === undefined || !isSame(image.entryAt(row), before)) return undefined;
      edited.set(row, after);
    }
    const seconds = Math.floor(stat.mtimeMs / 1000);
    // git looks again at each file that is as new as the index that it replaces, and reads attributes from the index.
    const files = [...edited.keys(), ...image.rowsModifiedSince(seconds)];
    if (files.length * ENTRIES_FOR_EACH_FILE > image.count) return undefined;
    const attributes = attributeFilesOver(files.map((row) => image.pathAt(row))).flatMap(
      (path) => image.rowOf(path) ?? [],
    );
    const rows = [...new Set([...files, ...attributes])].sort((first, second) => first - second);
    if (!rows.every((row) => image.isPlain(row))) return undefined;
    if (!(await moveCachedTrees(store, image, trees))) return undefined;
    const entries = new Map(rows.map((row) => [image.pathAt(row), edited.get(row) ?? image.entryAt(row)]));
    return new IndexExcerpt(store, { file, image, seconds }, rows, entries);
  }

  /** Lends `readTree` a git on the excerpt, in the new folder `scratch`. If that succeeds, the index is replaced. */
  async switchIn(
    scratch: string,
    git: Git,
    readTree: (git: Git, tree: ObjectId) => Promise<GitResult>,
  ): Promise<GitResult> {
    const { index } = this;
    const [excerpt, objects] = [join(scratch, 'index'), join(scratch, 'objects')];
    try {
      const tree = await this.writeTree(objects);
      fs.writeFileSync(excerpt, index.image.excerpt(this.rows));
      fs.utimesSync(excerpt, index.seconds, index.seconds);
      const result = await readTree(git.with({ GIT_INDEX_FILE: excerpt }).alsoReading(objects), tree);
      if (result.code === 0) this.copyBack(excerpt);
      return result;
    } finally {
      removeIfPresent(scratch);
    }
  }

  /** The tree of the excerpt alone, which the repository is not to keep. One pack is sooner removed than many files. */
  private async writeTree(objects: string): Promise<ObjectId> {
    const { repository, algorithm } = this.store;
    const aside = new ObjectStore(repository, this.store);
    const tree = await editTree(aside, emptyTreeId(algorithm), this.entries);
    fs.mkdirSync(join(objects, 'pack'), { recursive: true });
    await repository.git
      .with({ GIT_OBJECT_DIRECTORY: objects })
      .configured({ 'core.fsync': 'none' })
      .offline.run(['index-pack', '--stdin', '--no-rev-index'], {
        input: aside.expectFlush().chunks(algorithm),
      });
    return tree;
  }

  private copyBack(excerpt: string): void {
    const { file, image } = this.index;
    const written = IndexImage.parse(this.store.algorithm, fs.readFileSync(excerpt));
    const isAsPlanned = ([path, entry]: [RepoPath, TreeEntry | undefined], row: number): boolean =>
      written?.pathAt(row) === path && written.isPlain(row) && isSame(written.entryAt(row), entry);
    if (written?.count !== this.rows.length || ![...this.entries].every(isAsPlanned))
      throw new Problem('git', 'git read-tree wrote other entries than were planned');
    this.rows.forEach((row, at) => image.replaceRow(row, written, at));
    // The old file may be a second name of the real index, so it is never written to.
    const draft = `${file}.lock`;
    fs.writeFileSync(draft, image.toBytes(), { flag: 'wx' });
    // git trusts what is older than the index, so that must be no newer than git's last look at the files.
    const looked = Math.floor(fs.statSync(excerpt).mtimeMs) / 1000;
    fs.utimesSync(draft, looked, looked);
    renameOver(draft, file);
  }
}

/** Whether the cache had the folders of `from` above the changes. If so, it now has those of `to`. */
async function moveCachedTrees(
  store: ObjectStore,
  image: IndexImage,
  { from, to, changes }: TreeSwitch,
): Promise<boolean> {
  const folders = new Set(['', ...changes.flatMap(({ path }) => foldersAbove(path))]);
  const cached = image.cachedTrees(folders);
  for (const folder of folders) {
    const idIn = async (root: ObjectId): Promise<ObjectId | undefined> =>
      folder === '' ? root : (await entryAt(store, root, folder))?.id;
    const [place, before, after] = [cached.get(folder), await idIn(from), await idIn(to)];
    if (!place || !after || place.toString('hex') !== before) return false;
    place.write(after, 'hex');
  }
  return true;
}
