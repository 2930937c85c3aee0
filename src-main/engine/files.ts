import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { errorCode } from './problem';

/** Gives `undefined` where the file, or a folder above it, is not there. */
export function unlessMissing<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    const code = errorCode(error);
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    throw error;
  }
}

export const readIfPresent = (path: fs.PathLike): Buffer | undefined =>
  unlessMissing(() => fs.readFileSync(path));

export const statIfPresent = (path: fs.PathLike): fs.Stats | undefined =>
  unlessMissing(() => fs.lstatSync(path, { throwIfNoEntry: false }));

// On Windows a virus scanner, an indexer or a git that is just ending may hold a file for a moment.
const RETRIES = 8;
const RETRY_MILLISECONDS = 40;

export const removeIfPresent = (path: fs.PathLike): void =>
  fs.rmSync(path, {
    recursive: true,
    force: true,
    maxRetries: process.platform === 'win32' ? RETRIES : 0,
    retryDelay: RETRY_MILLISECONDS,
  });

export function renameOver(from: fs.PathLike, to: fs.PathLike, platform: string = process.platform): void {
  for (let attempt = 1; ; attempt++) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      const isHeld = platform === 'win32' && ['EPERM', 'EACCES', 'EBUSY'].includes(errorCode(error) ?? '');
      if (!isHeld || attempt > RETRIES) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, attempt * RETRY_MILLISECONDS);
    }
  }
}

/** Gives a new file or folder the permissions that its other users need. */
export type Share = (path: string) => void;

export interface WriteOptions {
  /** Whether it must outlast a power cut. */
  durable?: boolean;
  share?: Share;
}

export function makeFolder(path: string, share?: Share): void {
  const first = fs.mkdirSync(path, { recursive: true }) ?? path;
  for (let folder = path; share && folder.length >= first.length; folder = dirname(folder)) share(folder);
}

/** Waits until a file's content, or a folder's names, are on the disk. */
export function syncToDisk(path: string, kind: 'file' | 'folder'): void {
  // Windows cannot open a folder, and syncs only what is open for writing.
  if (kind === 'folder' && process.platform === 'win32') return;
  const descriptor = fs.openSync(path, kind === 'file' ? 'r+' : 'r');
  try {
    fs.fsyncSync(descriptor);
  } catch (error) {
    // Some network file systems have no such call.
    if (!['EINVAL', 'ENOTSUP'].includes(errorCode(error) ?? '')) throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** A reader sees the old content or the new, never a part. */
export function writeAtomically(
  path: string,
  content: string | Buffer,
  { durable, share }: WriteOptions = {},
): void {
  makeFolder(dirname(path), share);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content);
    if (durable) syncToDisk(draft, 'file');
    share?.(draft);
    renameOver(draft, path);
  } catch (error) {
    removeIfPresent(draft);
    throw error;
  }
  if (durable) syncToDisk(dirname(path), 'folder');
}

/** Gives `source` a second name, which fails if that is taken. The new file is never seen without its content. */
export function claimName(source: fs.PathLike, name: fs.PathLike): boolean {
  try {
    try {
      fs.linkSync(source, name);
    } catch (error) {
      if (errorCode(error) === 'EEXIST') throw error;
      // FAT and some network drives have no hard links, and none leads to another drive.
      fs.copyFileSync(source, name, fs.constants.COPYFILE_EXCL);
    }
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
}

/** Changes whenever the file does. */
export const stampOf = (stat: fs.Stats | undefined): string =>
  stat ? `${stat.ino} ${stat.mode} ${stat.size} ${stat.mtimeMs} ${stat.ctimeMs}` : '';

/** Lends `work` a new folder whose name starts with `prefix`, and removes it afterwards. */
export async function withScratchFolder<T>(prefix: string, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(prefix);
  try {
    return await work(folder);
  } finally {
    removeIfPresent(folder);
  }
}
