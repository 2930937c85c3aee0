import { joinNul, splitNul, toText } from '../bytes';
import { Disk } from '../git/disk';
import { EditFinder } from '../git/edits';
import { type IndexEntry, checkOutPaths, listIndex, writeIndexEntries } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import type { FileEdits, FileResult, FileSource } from '../patch/apply-files';
import { entrySource, storeEdits } from '../plan/tree-files';
import { Problem } from '../problem';
import type { WorkTree } from './work-tree';

/** The index as a place to apply patches: alone, or together with a work tree that must agree with it. */
export class IndexTarget {
  private constructor(
    private readonly repository: Repository,
    private readonly store: ObjectStore,
    private readonly entries: Map<RepoPath, IndexEntry>,
    private readonly edits: EditFinder,
    private readonly workTree: WorkTree | undefined,
  ) {}

  static async open(repository: Repository, store: ObjectStore, workTree?: WorkTree): Promise<IndexTarget> {
    const listed = await listIndex(repository.git, '--stage');
    const entries = new Map(listed.filter(({ stage }) => stage === 0).map((entry) => [entry.path, entry]));
    return new IndexTarget(
      repository,
      store,
      entries,
      new EditFinder(repository, new Disk(repository)),
      workTree,
    );
  }

  entryAt = (path: RepoPath): Promise<TreeEntry | undefined> => Promise.resolve(this.entries.get(path));

  async source(): Promise<FileSource> {
    const source = entrySource(this.store, this.entryAt);
    const placeholders = await this.intendedPaths();
    return {
      ...source,
      modeOf: async (path) =>
        (placeholders.has(path) && !this.workTree ? undefined : await source.modeOf(path)) ??
        this.workTree?.modeOf(path),
      holderOf: (path) => (this.entries.has(path) ? 'index' : 'working directory'),
      read: async (path, patch) =>
        (await this.differsOnDisk(path)) ? 'does not match index' : source.read(path, patch),
    };
  }

  /** A submodule's checkout may be at any commit. */
  private async differsOnDisk(path: RepoPath): Promise<boolean> {
    const entry = this.entries.get(path);
    if (!entry || !this.workTree) return false;
    const found = this.edits.disk.at(path);
    if (found.kind === 'file') return this.edits.isEdited(found, entry);
    return found.kind !== 'nothing' && !(found.kind === 'folder' && entry.mode === MODE.gitlink);
  }

  /** `conflicts` replace the entries at their paths, once the files with markers are checked out. */
  async write(edits: FileEdits, results: FileResult[], conflicts: IndexEntry[]): Promise<void> {
    const { git, algorithm } = this.repository;
    const stored = [...storeEdits(this.store, edits, results)];
    const added = stored.flatMap(([path, entry]) => (entry ? [{ ...entry, path, stage: 0 }] : []));
    const removed = stored.flatMap(([path, entry]) => (entry ? [] : [path]));
    this.requireNoClash(added, new Set(removed));
    this.workTree?.requireRoomFor(edits);

    await this.store.flush();
    await writeIndexEntries(git, algorithm, added, removed);
    this.workTree?.remove(removed);
    if (this.workTree)
      await checkOutPaths(
        git,
        added.map(({ path }) => path),
      );
    if (conflicts.length > 0) await writeIndexEntries(git, algorithm, conflicts);
  }

  /** Paths that `git add -N` has only announced. A patch may still create them. */
  private async intendedPaths(): Promise<Set<RepoPath>> {
    if (!this.repository.hasWorkTree) return new Set();
    const staged = async (flag: string): Promise<RepoPath[]> =>
      splitNul(
        await this.repository.git.run([
          'diff',
          '--cached',
          '--name-only',
          '--no-renames',
          '--no-relative',
          '-z',
          flag,
        ]),
      );
    const [all, real] = await Promise.all([
      staged('--ita-visible-in-index'),
      staged('--ita-invisible-in-index'),
    ]);
    const intended = new Set(all);
    for (const path of real) intended.delete(path);
    return intended;
  }

  private requireNoClash(added: IndexEntry[], removed: Set<RepoPath>): void {
    const files = new Set(
      [...this.entries.keys(), ...added.map(({ path }) => path)].filter((path) => !removed.has(path)),
    );
    for (const path of files) {
      const clash = foldersAbove(path).find((folder) => files.has(folder));
      if (clash)
        throw new Problem('does-not-apply', `'${toText(clash)}' appears as both a file and as a directory`);
    }
  }
}

/** `git add -N`. */
export async function announcePaths({ git }: Repository, paths: RepoPath[]): Promise<void> {
  if (paths.length === 0) return;
  const args = [
    '--literal-pathspecs',
    'add',
    '--intent-to-add',
    '--force',
    '--pathspec-from-file=-',
    '--pathspec-file-nul',
  ];
  await git.run(args, { input: joinNul(paths) });
}
