import { toBuffer } from '../bytes';
import { MODE, type RepoPath } from '../objects/paths';
import { quotePath } from '../objects/quoting';
import type { TreeEntry } from '../objects/tree';
import type { Disk, DiskFile } from './disk';
import type { Repository } from './repository';
import { readStatus, unwatchedPaths } from './status';

/** Tells which files have uncommitted changes, also where git has been told not to look. */
export class EditFinder {
  private readonly trustsExecutableBit: boolean;
  private readonly hasSymlinks: boolean;
  private known: Promise<[edited: Set<RepoPath>, unwatched: Set<RepoPath>]> | undefined;

  constructor(
    private readonly repository: Repository,
    readonly disk: Disk,
  ) {
    this.trustsExecutableBit = repository.config.boolean('core.fileMode') ?? process.platform !== 'win32';
    this.hasSymlinks = repository.config.boolean('core.symlinks') ?? true;
  }

  /** `entry` is what the index holds for the file. */
  async isEdited(file: DiskFile, entry: TreeEntry): Promise<boolean> {
    if (!this.hasModeOf(file, entry)) return true;
    if (this.disk.idOf(file) === entry.id) return false;
    // It may only be converted. git's answer visits every file, so it waits until now.
    const { repository } = this;
    const [edited, unwatched] = await (this.known ??= Promise.all([
      readStatus(repository).then((status) => status.edited),
      unwatchedPaths(repository),
    ]));
    if (edited.has(file.path) || file.mode === MODE.symlink) return true;
    return unwatched.has(file.path) && (await this.idWhenAdded(file.path)) !== entry.id;
  }

  private hasModeOf({ mode }: DiskFile, entry: TreeEntry): boolean {
    if (mode === entry.mode) return true;
    if (mode === MODE.symlink || entry.mode === MODE.gitlink) return false;
    return entry.mode === MODE.symlink ? !this.hasSymlinks : !this.trustsExecutableBit;
  }

  private idWhenAdded(path: RepoPath): Promise<string> {
    return this.repository.git
      .configured({ 'core.safecrlf': 'false' })
      .line(['hash-object', '--stdin-paths'], { input: toBuffer(`${quotePath(path)}\n`) });
  }
}
