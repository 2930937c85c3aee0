import { statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/**
 * What to start for git. Given a bare name, Windows looks in the current folder first: that is the work tree, where a
 * stranger's patch may have put a git.exe.
 */
export function gitProgram(
  env: Record<string, string | undefined>,
  platform: string = process.platform,
): string | undefined {
  if (platform !== 'win32') return 'git';
  const [, folders = ''] = Object.entries(env).find(([name]) => name.toUpperCase() === 'PATH') ?? [];
  return folders
    .split(delimiter)
    .map((folder) => join(folder.replaceAll('"', ''), 'git.exe'))
    .find((path) => isAbsolute(path) && isFile(path));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // PATH may name a drive that is gone, or a folder that is closed to us.
    return false;
  }
}
