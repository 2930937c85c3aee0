import picomatch from 'picomatch';
import { type ByteString, toText } from '../bytes';
import { type FilePatch, changesMode } from './model';

export interface PathRule {
  include: boolean;
  pattern: string;
}

// In git's patterns "*" crosses folders, so picomatch must not see the slashes.
const hideSlashes = (text: string): string => text.replaceAll('/', '\uE000');
const PLAIN_WILDCARDS = {
  dot: true,
  nobrace: true,
  noextglob: true,
  nonegate: true,
  posix: true,
  windows: false,
};

/** `--include` and `--exclude`: the first rule that matches decides. With any `--include`, the rest is left out. */
export function selectPatches(patches: FilePatch[], rules: PathRule[]): FilePatch[] {
  if (rules.length === 0) return patches;
  const matchers = rules.map(({ include, pattern }) => ({
    include,
    matches: pattern
      ? picomatch(hideSlashes(pattern).replace(/[()|]/g, '\\$&'), PLAIN_WILDCARDS)
      : () => false,
  }));
  const byDefault = !rules.some((rule) => rule.include);
  return patches.filter((patch) => {
    const path = hideSlashes(toText(patch.newPath));
    return matchers.find(({ matches }) => matches(path))?.include ?? byDefault;
  });
}

/** A file of a patch, or one of its hunks, counted from 0. */
export interface PatchPart {
  file: number;
  hunk?: number;
}

/** The text of a patch with only the other parts. Empty if none is left. */
export function withoutParts(patches: FilePatch[], leftOut: PatchPart[]): ByteString {
  const isLeftOut = (file: number, hunk?: number): boolean =>
    leftOut.some((part) => part.file === file && part.hunk === hunk);
  const texts = patches.map((patch, file) => {
    if (isLeftOut(file)) return '';
    let shift = 0;
    const hunks = patch.hunks.map(({ source, newStart, newCount, oldCount }, hunk) => {
      if (!isLeftOut(file, hunk)) return source.replace(/ \+\d+/, ` +${newStart - shift}`);
      shift += newCount - oldCount;
      return '';
    });
    const lostAllHunks = hunks.length > 0 && hunks.every((text) => text === '');
    if (!lostAllHunks) return patch.header + hunks.join('');
    const stillChanges = patch.kind === 'rename' || patch.kind === 'copy' || changesMode(patch);
    return stillChanges ? patch.header.replace(/^(index|---|\+\+\+) .*\n/gm, '') : '';
  });
  return texts.some(Boolean) ? `---\n${texts.join('')}` : '';
}
