import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withScratchFolder } from '../files';
import type { MergeSides } from './merge';
import { type Git, gitFailure } from './runner';

export type Favour = 'ours' | 'theirs' | 'union';

/** A three-way merge of one text file. */
export function mergeFile(
  git: Git,
  sides: MergeSides<Buffer>,
  favour?: Favour,
): Promise<{ content: Buffer; clean: boolean }> {
  return withScratchFolder(join(tmpdir(), 'patchdesk-merge-'), async (folder) => {
    const files = (['ours', 'ancestor', 'theirs'] as const).map((side) => {
      writeFileSync(join(folder, side), sides[side]);
      return join(folder, side);
    });
    const args = [
      'merge-file',
      '-p',
      '-q',
      ...(favour ? [`--${favour}`] : []),
      '-L',
      'ours',
      '-L',
      'base',
      '-L',
      'theirs',
      ...files,
    ];
    const result = await git.attempt(args);
    // Up to 127, the exit code counts the conflicts.
    if (result.code > 127) throw gitFailure(args, result);
    return { content: result.stdout, clean: result.code === 0 };
  });
}
