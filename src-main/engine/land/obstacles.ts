import { readdirSync } from 'node:fs';
import { someOf } from '../../../shared/words';
import { toText } from '../bytes';
import { statIfPresent } from '../files';
import { idOnDisk } from '../git/checkout';
import type { ObjectStore } from '../git/object-store';
import { type Repository, workTreePath } from '../git/repository';
import { operationInProgress, readStatus } from '../git/status';
import { type PathChange, fileEntryAt } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, canonicalMode, foldersAbove } from '../objects/paths';
import { FoldedFiles, describeRivals, folded } from '../patch/folded-names';
import { Problem } from '../problem';

export function otherOperation(repository: Repository): Problem | undefined {
  const operation = operationInProgress(repository);
  if (!operation) return undefined;
  return new Problem('busy', `a ${operation} is in progress in this repository`, [
    `Finish it with "git ${operation} --continue", or give it up with "git ${operation} --abort".`,
  ]);
}

export function dirtyIndex(staged: RepoPath[]): Problem | undefined {
  if (staged.length === 0) return undefined;
  return new Problem('dirty', `Dirty index: cannot apply patches (dirty: ${someOf(staged.map(toText), 8)})`, [
    'Commit the staged changes, or put them aside with "git stash".',
  ]);
}

/** The work tree as it is before a landing. It finds the user's work that the landing would overwrite. */
export class WorkTreeGuard {
  private readonly foldsCase: boolean;
  private readonly untouched = new Set<RepoPath>();
  private readonly removed = new Set<string>();
  private readonly added = new FoldedFiles();

  constructor(
    private readonly repository: Repository,
    private readonly store: ObjectStore,
    private readonly checkedOutTree: ObjectId,
    /** The paths with uncommitted changes, if they are known already. */
    private edited?: ReadonlySet<RepoPath>,
  ) {
    this.foldsCase = repository.config.boolean('core.ignoreCase') ?? false;
  }

  async obstacleTo(changes: PathChange[]): Promise<Problem | undefined> {
    // A submodule's checkout is never touched, so it may be at any commit.
    const edited: PathChange[] = [];
    for (const change of changes)
      if (change.before?.mode !== MODE.gitlink && (await this.isEdited(change.path))) edited.push(change);
    if (edited.length > 0) {
      return new Problem(
        'dirty',
        `${someOf(edited.map(({ path }) => toText(path)))}: has uncommitted changes (does not match index)`,
        ['Commit the changes, or put them aside with "git stash".'],
      );
    }
    const clash = this.foldsCase && this.clashOfNames(changes);
    if (clash) return clash;
    for (const { path, before, after } of changes) {
      const stranger = !before && after && (await this.untrackedAt(path, after.mode));
      if (!stranger) continue;
      return new Problem(
        'dirty',
        `${toText(stranger)}: already exists in working directory, and git does not track it`,
        ['Move that file away, or delete it.'],
      );
    }
    return undefined;
  }

  /** git would meet the first of two such files on disk. In one landing, neither is there yet. */
  private clashOfNames(changes: PathChange[]): Problem | undefined {
    for (const { path } of changes.filter(({ after }) => !after)) {
      this.removed.add(folded(path));
      this.added.delete(path);
    }
    for (const { path, before } of changes) {
      const rival = !before && this.added.add(path);
      if (rival) return new Problem('does-not-apply', describeRivals(path, rival));
    }
    return undefined;
  }

  /** git's answer visits every file, so it is asked only about one that is not plainly its blob. */
  private async isEdited(path: RepoPath): Promise<boolean> {
    if (!this.edited && (this.untouched.has(path) || (await this.isAsCheckedOut(path)))) {
      this.untouched.add(path);
      return false;
    }
    this.edited ??= (await readStatus(this.repository)).edited;
    return this.edited.has(path);
  }

  private async isAsCheckedOut(path: RepoPath): Promise<boolean> {
    const location = workTreePath(this.repository.root, path);
    const stat = statIfPresent(location);
    if (!stat) return true;
    const entry = await fileEntryAt(this.store, this.checkedOutTree, path);
    if (!entry || entry.mode === MODE.gitlink || canonicalMode(stat.mode) !== entry.mode) return false;
    return idOnDisk(this.store.algorithm, location, stat) === entry.id;
  }

  /** Ignored files count too: git's checkout would overwrite them without a word. */
  private async untrackedAt(path: RepoPath, mode: number): Promise<RepoPath | undefined> {
    for (const candidate of [...foldersAbove(path), path]) {
      const stat = statIfPresent(workTreePath(this.repository.root, candidate));
      if (!stat) return undefined;
      if (!stat.isDirectory()) return (await this.isTracked(candidate)) ? undefined : candidate;
    }
    return mode === MODE.gitlink ? undefined : this.untrackedBelow(path);
  }

  private async untrackedBelow(folder: RepoPath): Promise<RepoPath | undefined> {
    for (const name of readdirSync(workTreePath(this.repository.root, folder), 'latin1')) {
      const path = `${folder}/${name}`;
      const isFolder = statIfPresent(workTreePath(this.repository.root, path))?.isDirectory();
      const stranger = isFolder
        ? await this.untrackedBelow(path)
        : (await this.isTracked(path))
          ? undefined
          : path;
      if (stranger) return stranger;
    }
    return undefined;
  }

  private async isTracked(path: RepoPath): Promise<boolean> {
    // Where case is folded, renaming "Foo" to "foo" finds the old file under the new name.
    if (this.foldsCase && this.removed.has(folded(path))) return true;
    return (await fileEntryAt(this.store, this.checkedOutTree, path)) !== undefined;
  }
}
