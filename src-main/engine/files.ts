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

/** A reader sees the old content or the new, never a part. */
export function writeAtomically(path: string, content: string | Buffer): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content);
    renameOver(draft, path);
  } catch (error) {
    removeIfPresent(draft);
    throw error;
  }
}

/** Lends `work` a new folder whose name starts with `prefix`, and removes it afterwards. */
export async function withScratchFolder<T>(prefix: string, work: (folder: string) => Promise<T>): Promise<T> {
  const folder = fs.mkdtempSync(prefix);
  try {
    return await work(folder);
  } finally {
    removeIfPresent(folder);
  }
}
