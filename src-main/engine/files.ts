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

export const removeIfPresent = (path: fs.PathLike): void => fs.rmSync(path, { recursive: true, force: true });

/** A reader sees the old content or the new, never a part. */
export function writeAtomically(path: string, content: string | Buffer): void {
  fs.mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content);
    fs.renameSync(draft, path);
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
