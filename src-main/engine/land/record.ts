/** What the work tree held before a landing wrote to it. Taking back restores from this, and infers nothing. */
import * as fs from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { toByteString } from '../bytes';
import { claimName, makeFolder, removeIfPresent, statIfPresent, unlessMissing } from '../files';
import type { Disk } from '../git/disk';
import type { Head } from '../git/refs';
import { type Repository, durablyIn, ownPath } from '../git/repository';
import type { PathChange } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { Problem } from '../problem';
import { type StoredFormat, readStored, writeStored } from '../stored';

export interface RecordedPath {
  path: RepoPath;
  /** The file or link that was there. A file has a second name, `backup`, so that restoring it needs no room and no filter. */
  was?: TreeEntry & { backup?: string; target?: string };
  /** What the landing writes there. */
  after?: TreeEntry;
  unmerged?: boolean;
}

export interface LandingRecord {
  /** That of the journal. */
  token: string;
  head: { ref: string; commit?: ObjectId };
  /** Both from the git folder, so that the repository may be moved. */
  workTree: string;
  index: string;
  paths: RecordedPath[];
  /** Those of the paths, and of the folders above them, that were folders. */
  folders: RepoPath[];
}

const RECORD_FORMAT: StoredFormat<LandingRecord> = {
  version: 1,
  isValid: (fields): fields is Record<string, unknown> & LandingRecord =>
    [fields.token, fields.workTree, fields.index].every((field) => typeof field === 'string') &&
    fields.head instanceof Object &&
    Array.isArray(fields.folders) &&
    Array.isArray(fields.paths) &&
    fields.paths.every((entry: Partial<RecordedPath> | null) => typeof entry?.path === 'string'),
};

export const landingPath = (repository: Repository, name = ''): string =>
  ownPath(repository, join('landing', name));

export function writeRecord(
  repository: Repository,
  { token, head }: { token: string; head: Head },
  disk: Disk,
  changes: PathChange[],
  unmerged: ReadonlySet<RepoPath>,
): LandingRecord {
  removeRecord(repository);
  makeFolder(landingPath(repository), repository.share);
  const paths = changes.map(({ path, after }, index): RecordedPath => {
    const recorded = { path, after, unmerged: unmerged.has(path) || undefined };
    const file = disk.fileAt(path);
    if (!file) return recorded;
    const was = { mode: file.mode, id: disk.idOf(file) };
    // On macOS a hard link to a symbolic one leads to its target.
    if (file.mode === MODE.symlink)
      return { ...recorded, was: { ...was, target: toByteString(fs.readlinkSync(file.location, 'buffer')) } };
    claimName(file.location, landingPath(repository, String(index)));
    return { ...recorded, was: { ...was, backup: String(index) } };
  });
  const places = new Set(changes.flatMap(({ path }) => [...foldersAbove(path), path]));
  const record: LandingRecord = {
    token,
    head: { ref: head.ref, commit: head.commit },
    workTree: relative(repository.gitDir, repository.root),
    index: relative(repository.gitDir, repository.indexFile),
    paths,
    folders: [...places].filter((path) => disk.at(path).kind === 'folder'),
  };
  writeStored(landingPath(repository, 'record.json'), RECORD_FORMAT, record, durablyIn(repository));
  return record;
}

/** A journal of the first release has no record. */
export function readRecord(repository: Repository, token: string): LandingRecord | undefined {
  const record = readStored(landingPath(repository, 'record.json'), RECORD_FORMAT);
  if (record?.token !== token) return undefined;
  const places = [
    ['work tree', record.workTree, repository.root],
    ['index', record.index, repository.indexFile],
  ] as const;
  for (const [what, recorded, present] of places) {
    const place = resolve(repository.gitDir, recorded);
    if (place === resolve(present) || !statIfPresent(place)) continue;
    throw new Problem('state', `the interrupted apply was about another ${what}: ${place}`, [
      'Put it in order from there, with the same GIT_WORK_TREE and GIT_INDEX_FILE.',
    ]);
  }
  return record;
}

export const removeRecord = (repository: Repository): void => removeIfPresent(landingPath(repository));

/** Freeing hundreds of files waits for the disk, which is sooner done side by side. `removeRecord` takes what is left. */
export async function dropBackups(repository: Repository): Promise<void> {
  // Recovery works without a record, but not from one that lacks its files.
  removeIfPresent(landingPath(repository, 'record.json'));
  const names = unlessMissing(() => fs.readdirSync(landingPath(repository))) ?? [];
  await Promise.allSettled(names.map((name) => fs.promises.unlink(landingPath(repository, name))));
}

/** Whether every recorded path holds what it did. */
export const isAsRecorded = (disk: Disk, { paths }: LandingRecord): boolean =>
  paths.every((recorded) => holdsWhatItDid(disk, recorded));

export function holdsWhatItDid(disk: Disk, { path, was }: RecordedPath): boolean {
  const file = disk.fileAt(path);
  return file ? file.mode === was?.mode && disk.idOf(file) === was.id : !was;
}
