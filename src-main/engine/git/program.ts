import { statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/**
 * What to start for a program. Given a bare name, Windows looks in the current folder first: that is the work tree, where a
 * stranger's patch may have put a git.exe.
 */
export function programNamed(
  name: string,
  env: Record<string, string | undefined>,
  platform: string = process.platform,
): string | undefined {
  if (platform !== 'win32' || isAbsolute(name)) return name;
  const [, folders = ''] = Object.entries(env).find(([key]) => key.toUpperCase() === 'PATH') ?? [];
  return folders
    .split(delimiter)
    .map((folder) => join(folder.replaceAll('"', ''), `${name.replace(/\.exe$/i, '')}.exe`))
    .find((path) => isAbsolute(path) && isFile(path));
}

export const gitProgram = (env: Record<string, string | undefined>, platform?: string): string | undefined =>
  programNamed('git', env, platform);

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // PATH may name a drive that is gone, or a folder that is closed to us.
    return false;
  }
}
