import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import type { Repository } from './repository';

export type ApplyHook = 'applypatch-msg' | 'pre-applypatch' | 'post-applypatch';
type Hook = ApplyHook | 'pre-merge-commit' | 'commit-msg' | 'post-merge' | 'post-index-change';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

export function hasHook({ hooksDir, config }: Repository, hook: Hook): boolean {
  const names = process.platform === 'win32' ? [hook, `${hook}.exe`] : [hook];
  return (
    names.some((name) => isExecutable(join(hooksDir, name))) ||
    config.entries.some(([key, value]) => /^hook\..+\.event$/.test(key) && value === hook)
  );
}

/**
 * Says whether the hook agreed. git starts it, since it knows how to on each system. Without `onOutput` it gets our
 * standard error, which a job that it leaves behind can still write to once we are gone.
 */
export async function runHook(
  { git }: Repository,
  hook: Hook,
  args: string[],
  onOutput?: (chunk: Buffer) => void,
): Promise<boolean> {
  const command = ['hook', 'run', '--ignore-missing', hook, '--', ...args];
  if (!onOutput) return git.succeedsAloud(command);
  return (await git.attempt(command, { onError: onOutput })).code === 0;
}
