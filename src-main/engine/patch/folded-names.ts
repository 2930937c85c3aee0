import { toText } from '../bytes';
import { type RepoPath, foldersAbove } from '../objects/paths';

/** The same for two paths that a file system of macOS or Windows may take for one. */
export const folded = (path: RepoPath): string => toText(path).normalize('NFC').toLowerCase();

/** Files that are about to be written, where the file system folds names. */
export class FoldedFiles {
  private readonly files = new Map<string, RepoPath>();
  private readonly filesBelow = new Map<string, Set<RepoPath>>();

  /** Gives the other file whose place, or whose folder's, `path` would take. */
  add(path: RepoPath): RepoPath | undefined {
    const key = folded(path);
    const folders = foldersAbove(key);
    const [below] = this.filesBelow.get(key) ?? [];
    const rival = [...[key, ...folders].map((name) => this.files.get(name)), below].find(
      (other) => other !== undefined && other !== path,
    );
    this.files.set(key, path);
    for (const folder of folders)
      this.filesBelow.set(folder, (this.filesBelow.get(folder) ?? new Set<RepoPath>()).add(path));
    return rival;
  }

  delete(path: RepoPath): void {
    const key = folded(path);
    if (this.files.get(key) === path) this.files.delete(key);
    for (const folder of foldersAbove(key)) this.filesBelow.get(folder)?.delete(path);
  }
}

export const describeRivals = (path: RepoPath, rival: RepoPath): string =>
  `${toText(path)}: this file system cannot tell it from ${toText(rival)}`;
