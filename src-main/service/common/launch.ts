import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Launch } from '../../../shared/api';

/** Reads `[--repo DIR] [FILE…]`. Other flags are Chromium's. */
export function parseLaunch(args: string[], cwd: string): Launch {
  const launch: Launch = { files: [] };
  const words = [...args];
  for (let word; (word = words.shift()) !== undefined;) {
    const [, flag, value] = /^--(repo|repo-if-any)(?:=([^]*))?$/.exec(word) ?? [];
    if (flag)
      Object.assign(launch, {
        repository: resolve(cwd, value ?? words.shift() ?? ''),
        implied: flag !== 'repo',
      });
    else if (word === '--') launch.files.push(...words.splice(0).map((file) => resolve(cwd, file)));
    else if (!word.startsWith('-')) launch.files.push(pathOf(word, cwd));
  }
  return launch;
}

/** A desktop's file manager may give a URL. */
function pathOf(word: string, cwd: string): string {
  try {
    return word.startsWith('file://') ? fileURLToPath(word) : resolve(cwd, word);
  } catch {
    // It names another machine, and opening it will say that there is no such file.
    return word;
  }
}
