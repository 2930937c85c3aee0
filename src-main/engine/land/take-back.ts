import * as fs from 'node:fs';
import { toBuffer } from '../bytes';
import { claimName, statIfPresent } from '../files';
import { Disk, type DiskFile } from '../git/disk';
import { checkOutMissing } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import { type Repository, workTreePath } from '../git/repository';
import { diffTrees } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { type Likeness, compareWithCheckout } from './checked-out';
import { type LandingRecord, type RecordedPath, holdsWhatItDid, landingPath } from './record';

export type Before = Pick<LandingRecord, 'paths' | 'folders'>;

/** Hears which files are about to be removed. */
export type BeforeRemoving = (files: { file: DiskFile; likeness: Likeness }[]) => Promise<void>;

/**
 * Takes back a checkout that may have stopped anywhere, while the index still is as it was before.
 * A file is removed only if it is what that checkout writes, or the start of that: any other is the user's.
 */
export async function takeBack(
  store: ObjectStore,
  before: Before,
  beforeRemoving?: BeforeRemoving,
): Promise<void> {
  const { repository } = store;
  const disk = new Disk(repository);
  const written = before.paths.flatMap((recorded) => {
    const [file, entry] = [disk.fileAt(recorded.path), recorded.after];
    return file && entry && entry.mode !== MODE.gitlink && !holdsWhatItDid(disk, recorded)
      ? { file, entry }
      : [];
  });
  const likenesses = await compareWithCheckout(store, disk, written);
  const ours = written
    .map(({ file }) => ({ file, likeness: likenesses.get(file.path) ?? 'other' }))
    .filter(({ likeness }) => likeness !== 'other');
  await beforeRemoving?.(ours);
  for (const { file } of ours) fs.unlinkSync(file.location);

  restoreFolders(repository, before);
  const emptied = new Disk(repository);
  const missing = before.paths.filter(({ path, was }) => was && emptied.at(path).kind === 'nothing');
  const withoutBackup = missing.filter((recorded) => !restoreFile(repository, recorded));
  await checkOutMissing(
    repository.git,
    withoutBackup.filter(({ unmerged }) => !unmerged).map(({ path }) => path),
  );
}

/** For a journal of the first release, which says only which trees it went between. */
export async function inferredFrom(store: ObjectStore, from: ObjectId, to: ObjectId): Promise<Before> {
  const changes = await diffTrees(store, from, to);
  const places = changes.flatMap(({ path, before }) => (before ? foldersAbove(path) : []));
  const submodules = changes.filter(({ before }) => before?.mode === MODE.gitlink).map(({ path }) => path);
  return {
    paths: changes.map(({ path, before, after }) => ({
      path,
      was: before?.mode === MODE.gitlink ? undefined : before,
      after,
    })),
    folders: [...new Set([...places, ...submodules])],
  };
}

function restoreFolders(repository: Repository, { paths, folders }: Before): void {
  const old = new Set(folders);
  const places = new Set(paths.flatMap(({ path }) => [...foldersAbove(path), path]));
  const disk = new Disk(repository);
  const locate = (path: RepoPath): Buffer => workTreePath(repository.root, path);
  for (const path of [...places].sort().reverse()) {
    if (!old.has(path) && disk.at(path).kind === 'folder' && disk.pathsIn(path).length === 0)
      fs.rmdirSync(locate(path));
  }
  for (const path of folders.filter((folder) => places.has(folder)))
    if (disk.at(path).kind === 'nothing') fs.mkdirSync(locate(path), { recursive: true });
}

function restoreFile(repository: Repository, { path, was }: RecordedPath): boolean {
  const location = workTreePath(repository.root, path);
  const backup = was?.backup !== undefined && landingPath(repository, was.backup);
  if (was?.target !== undefined) fs.symlinkSync(toBuffer(was.target), location);
  else if (backup && statIfPresent(backup)) claimName(backup, location);
  else return false;
  return true;
}
