/** Paths that the user has typed or picked. */
import { existsSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, resolve } from 'node:path';
import { someOf } from '../../../shared/words';
import { Problem } from '../../engine/problem';

export const typedPath = (from: string, path: string): string =>
  resolve(from, path.trim().replace(/^~(?=$|[\\/])/, homedir()));

export function requireAbsent(paths: string[], overwrite: boolean): void {
  const existing = paths.filter((path) => existsSync(path));
  const folder = existing.find((path) => statSync(path).isDirectory());
  if (folder) throw new Problem('input', `${folder} is a folder`, ['Give the name of a file.']);
  if (existing.length === 0 || overwrite) return;
  throw new Problem(
    'exists',
    `${someOf(existing.map((path) => basename(path)))} ${existing.length === 1 ? 'is' : 'are'} already in ${dirname(existing[0] ?? '')}`,
  );
}
