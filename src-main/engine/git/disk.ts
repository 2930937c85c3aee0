/** The work tree as it really is. Nothing here asks the index, so no flag or ignore rule hides anything. */
import * as fs from 'node:fs';
import { stampOf, statIfPresent } from '../files';
import { type HashAlgorithm, type ObjectId, hashObject, startHash } from '../objects/object';
import { type RepoPath, canonicalMode, foldersAbove } from '../objects/paths';
import { type Repository, workTreePath } from './repository';

/** A file or a symbolic link. */
export interface DiskFile {
  kind: 'file';
  path: RepoPath;
  location: Buffer;
  stat: fs.Stats;
  mode: number;
}

export type OnDisk =
  | DiskFile
  | { kind: 'nothing' | 'folder' }
  /** A socket, a pipe or a device. */
  | { kind: 'special' }
  /** `above` stands where a folder should, so the path cannot be reached without following a link. */
  | { kind: 'beyond'; above: RepoPath };

/** One look at the work tree: a path is looked at once. */
export class Disk {
  private readonly found = new Map<RepoPath, OnDisk>();

  constructor(
    private readonly repository: Pick<Repository, 'root' | 'algorithm'>,
    private readonly ids = new Map<string, ObjectId>(),
  ) {}

  /** A new look, which reads only the files that have changed. */
  again(): Disk {
    return new Disk(this.repository, this.ids);
  }

  at(path: RepoPath): OnDisk {
    const found = this.found.get(path) ?? this.look(path);
    this.found.set(path, found);
    return found;
  }

  fileAt(path: RepoPath): DiskFile | undefined {
    const found = this.at(path);
    return found.kind === 'file' ? found : undefined;
  }

  pathsIn(folder: RepoPath): RepoPath[] {
    const names = fs.readdirSync(workTreePath(this.repository.root, folder), 'latin1');
    return names.map((name) => `${folder}/${name}`);
  }

  /** Of the bytes as they are, before any filter. */
  idOf({ path, location, stat }: DiskFile): ObjectId {
    const key = `${stampOf(stat)} ${path}`;
    const id = this.ids.get(key) ?? hashOnDisk(this.repository.algorithm, location, stat);
    this.ids.set(key, id);
    return id;
  }

  private look(path: RepoPath): OnDisk {
    const slash = path.lastIndexOf('/');
    if (slash > 0) {
      const above = path.slice(0, slash);
      const parent = this.at(above);
      if (parent.kind === 'nothing' || parent.kind === 'beyond') return parent;
      if (parent.kind !== 'folder') return { kind: 'beyond', above };
    }
    const location = workTreePath(this.repository.root, path);
    const stat = statIfPresent(location);
    if (stat?.isFile() || stat?.isSymbolicLink())
      return { kind: 'file', path, location, stat, mode: canonicalMode(stat.mode) };
    return { kind: !stat ? 'nothing' : stat.isDirectory() ? 'folder' : 'special' };
  }
}

/** A link reads as its target. */
export function contentOnDisk(file: Buffer): Buffer | undefined {
  const stat = statIfPresent(file);
  if (stat?.isSymbolicLink()) return fs.readlinkSync(file, 'buffer');
  return stat?.isFile() ? fs.readFileSync(file) : undefined;
}

const readBuffer = Buffer.allocUnsafeSlow(2 ** 16);

/** The ID of `contentOnDisk`, which is never held whole. */
export function hashOnDisk(algorithm: HashAlgorithm, file: Buffer, stat: fs.Stats): ObjectId {
  if (stat.isSymbolicLink()) return hashObject(algorithm, 'blob', fs.readlinkSync(file, 'buffer'));
  const hash = startHash(algorithm, 'blob', stat.size);
  const descriptor = fs.openSync(file, 'r');
  try {
    for (let count; (count = fs.readSync(descriptor, readBuffer)) > 0;)
      hash.update(readBuffer.subarray(0, count));
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest('hex');
}

/** Whether every folder above `path` really is one, so that touching `path` follows no link. */
export function isReachedDirectly(root: string, path: RepoPath): boolean {
  return foldersAbove(path).every((folder) => statIfPresent(workTreePath(root, folder))?.isDirectory());
}

export function removeEmptyFolders(root: string, folders: RepoPath[]): void {
  for (const folder of [...folders].reverse()) {
    const location = workTreePath(root, folder);
    const stat = statIfPresent(location);
    if (!stat) continue;
    if (!stat.isDirectory() || fs.readdirSync(location).length > 0) return;
    fs.rmdirSync(location);
  }
}
