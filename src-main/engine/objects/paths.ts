import type { ByteString } from '../bytes';

/** A path below the top of the work tree, with forward slashes. */
export type RepoPath = ByteString;

export const MODE = {
  file: 0o100644,
  executable: 0o100755,
  symlink: 0o120000,
  gitlink: 0o160000,
  tree: 0o040000,
};

export const fileType = (mode: number): number => mode & 0o170000;

/** One of the modes that git stores. */
export function canonicalMode(mode: number): number {
  const type = fileType(mode);
  if (type === fileType(MODE.file)) return mode & 0o100 ? MODE.executable : MODE.file;
  return type === MODE.symlink || type === MODE.tree ? type : MODE.gitlink;
}

/** "a/b/c" gives "a" and "a/b". */
export function foldersAbove(path: RepoPath): RepoPath[] {
  const folders: RepoPath[] = [];
  for (let slash = path.indexOf('/', 1); slash > 0; slash = path.indexOf('/', slash + 1)) {
    folders.push(path.slice(0, slash));
  }
  return folders;
}
