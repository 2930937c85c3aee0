import { someOf } from '../../../shared/words';
import { toText } from '../bytes';
import { Disk } from '../git/disk';
import { EditFinder } from '../git/edits';
import type { ObjectStore } from '../git/object-store';
import { type PathChange, fileEntryAt } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import { FoldedFiles, describeRivals, folded } from '../patch/folded-names';
import { Problem } from '../problem';

export interface GuardOptions {
  /** Paths at which the index differs from the tree. */
  staged?: ReadonlySet<RepoPath>;
  /** Paths whose files the user gives up, whatever they hold. */
  givenUp?: ReadonlySet<RepoPath>;
  disk?: Disk;
}

const MOVE_IT = ['Move it away, or delete it.'];

const untracked = (path: RepoPath): Problem =>
  new Problem('dirty', `${toText(path)}: already exists in working directory, and git does not track it`, [
    'Move that file away, or delete it.',
  ]);

/** Finds the user's work that a landing would overwrite. It looks at the disk, so no flag of the index hides any. */
export class WorkTreeGuard {
  readonly disk: Disk;
  private readonly edits: EditFinder;
  private readonly foldsCase: boolean;
  private readonly removed = new Set<string>();
  private readonly added = new FoldedFiles();

  constructor(
    private readonly store: ObjectStore,
    private readonly checkedOutTree: ObjectId,
    private readonly options: GuardOptions = {},
  ) {
    const { repository } = store;
    this.disk = options.disk ?? new Disk(repository);
    this.edits = new EditFinder(repository, this.disk);
    this.foldsCase = repository.config.boolean('core.ignoreCase') ?? false;
  }

  /** Changes may be given patch by patch, in their order. */
  async obstacleTo(changes: PathChange[]): Promise<Problem | undefined> {
    const edited: string[] = [];
    for (const { path } of changes) if (await this.isEdited(path)) edited.push(toText(path));
    if (edited.length > 0) {
      return new Problem('dirty', `${someOf(edited)}: has uncommitted changes (does not match index)`, [
        'Commit the changes, or put them aside with "git stash".',
      ]);
    }
    const clash = this.foldsCase && this.clashOfNames(changes);
    if (clash) return clash;
    for (const change of changes) {
      const stranger = await this.strangerAt(change);
      if (stranger) return stranger;
    }
    return undefined;
  }

  private async isEdited(path: RepoPath): Promise<boolean> {
    const { staged, givenUp } = this.options;
    if (staged?.has(path)) return true;
    const found = this.disk.at(path);
    if (found.kind !== 'file' && found.kind !== 'folder') return false;
    const entry = await fileEntryAt(this.store, this.checkedOutTree, path);
    if (!entry) return false;
    // A submodule's checkout may be at any commit, since moving its pointer leaves it alone.
    if (found.kind !== 'file') return entry.mode !== MODE.gitlink;
    return !givenUp?.has(path) && this.edits.isEdited(found, entry);
  }

  /** git would meet the first of two such files on disk. In one landing, neither is there yet (portability.test.ts). */
  private clashOfNames(changes: PathChange[]): Problem | undefined {
    for (const { path } of changes.filter(({ after }) => !after)) {
      this.removed.add(folded(path));
      this.added.delete(path);
    }
    for (const { path, before, after } of changes) {
      const rival = !before && after && this.added.add(path);
      if (rival) return new Problem('does-not-apply', describeRivals(path, rival));
    }
    return undefined;
  }

  /** Ignored files count too: git's checkout would overwrite them without a word (guard.test.ts). */
  private async strangerAt({ path, before, after }: PathChange): Promise<Problem | undefined> {
    const found = this.disk.at(path);
    switch (found.kind) {
      case 'nothing':
        return undefined;
      case 'special':
        return untracked(path);
      case 'file':
        return (await this.isTracked(path)) ? undefined : untracked(path);
      case 'folder':
        return after && after.mode !== MODE.gitlink ? this.strangerBelow(path, path) : undefined;
      case 'beyond':
        // A tracked file that becomes a folder has a change of its own.
        if (await this.isTracked(found.above)) return undefined;
        if (!before) return untracked(found.above);
        return new Problem(
          'dirty',
          `${toText(path)}: its folder ${toText(found.above)} has been replaced with a file or a symbolic link`,
          MOVE_IT,
        );
    }
  }

  /** `replaced` is a folder that is to become a file or a link. */
  private async strangerBelow(replaced: RepoPath, folder: RepoPath): Promise<Problem | undefined> {
    const paths = this.disk.pathsIn(folder);
    if (paths.includes(`${folder}/.git`)) {
      return new Problem(
        'dirty',
        `${toText(folder)}: holds a git repository, which would be deleted when ${toText(replaced)} becomes a file or a link`,
        ['Move that folder away. It may hold commits and files that exist nowhere else.'],
      );
    }
    for (const path of paths) {
      const { kind } = this.disk.at(path);
      if (kind === 'folder') {
        const stranger = await this.strangerBelow(replaced, path);
        if (stranger) return stranger;
      } else if (!(await this.isTracked(path))) return untracked(path);
    }
    return undefined;
  }

  private async isTracked(path: RepoPath): Promise<boolean> {
    // Where case is folded, renaming "Foo" to "foo" finds the old file under the new name.
    if (this.options.givenUp?.has(path) || (this.foldsCase && this.removed.has(folded(path)))) return true;
    return (await fileEntryAt(this.store, this.checkedOutTree, path)) !== undefined;
  }
}
