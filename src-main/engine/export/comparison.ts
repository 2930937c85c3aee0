/** The interdiff and the range-diff against an earlier version. */
import { type ByteString, toByteString } from '../bytes';
import { diffRevisions } from '../git/diffs';
import type { Repository } from '../git/repository';
import type { FormatOptions } from './options';
import type { Selection } from './selection';

export const notesFlags = ({ notesRefs }: FormatOptions): string[] =>
  notesRefs.length === 0 ? ['--no-notes'] : notesRefs.map((ref) => (ref ? `--notes=${ref}` : '--notes'));

function heading(name: string, { reroll = '' }: FormatOptions): string {
  return /^\d+$/.test(reroll) && Number(reroll) > 1
    ? `${name} against v${Number(reroll) - 1}:\n`
    : `${name}:\n`;
}

/** In a patch's own mail the interdiff is indented, so that it is not applied. */
export async function comparisons(
  { git, version }: Repository,
  { commits, origin, paths }: Selection,
  options: FormatOptions,
  diffFlags: string[],
  indent: string,
): Promise<ByteString[]> {
  const { interdiff, rangeDiff } = options;
  const tip = commits.at(-1) ?? 'HEAD';
  const sections: ByteString[] = [];
  if (interdiff) {
    const previous = interdiff.split(/\.{2,3}/).at(-1) || 'HEAD';
    const diff = await diffRevisions(
      git,
      previous,
      tip,
      ['-p', ...(options.binary ? ['--binary'] : []), ...diffFlags],
      paths,
    );
    sections.push(heading('Interdiff', options) + diff.replace(/[^\n]*\n/g, `${indent}$&`));
  }
  if (rangeDiff) {
    const isRange = /\.\.|\^[!-]/.test(rangeDiff);
    const ranges = [
      isRange ? rangeDiff : `${tip}..${rangeDiff}`,
      `${origin ?? (isRange ? `${commits[0]}^` : rangeDiff)}..${tip}`,
    ];
    const factor = options.creationFactor ?? (version.atLeast('2.46') ? 999 : 60);
    const flags = [
      '--no-color',
      `--creation-factor=${factor}`,
      ...(options.notesRefs.length > 0 || version.atLeast('2.43') ? notesFlags(options) : []),
    ];
    sections.push(
      heading('Range-diff', options) + toByteString(await git.run(['range-diff', ...flags, ...ranges])),
    );
  }
  return sections;
}
