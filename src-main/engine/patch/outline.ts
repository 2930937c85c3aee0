/** Finds a diff's headers and hunks without trusting its counts, which the strict parser must. */
import { type ByteString, splitLines } from '../bytes';
import { Problem, orProblem } from '../problem';
import { HUNK_HEADER } from './hunks';
import type { FilePatch } from './model';
import { type ParseOptions, parsePatch } from './parse';

export interface Sides {
  old: number;
  new: number;
}

/** Its places count the diff's lines from 0. */
export interface OutlinedHunk {
  /** Its "@@" line. */
  at: number;
  /** Absent where that line has no numbers. */
  stated?: { start: Sides; count: Sides };
  /** Where it ends by its counts, if they can be met. */
  countedEnd?: number;
  /** Where the lines that look like a hunk's end, without the empty ones. */
  end: number;
  followedBy: 'header' | 'signature' | 'nothing' | 'text';
}

export interface OutlinedFile {
  /** The lines between the file before and this one's header, where svn and cvs say what they are. */
  above: ByteString;
  at: number;
  header: ByteString[];
  hunks: OutlinedHunk[];
}

const GIT_FIELD =
  /^(?:---|\+\+\+|(?:old|new|deleted file|new file) mode|copy|rename|(?:dis)?similarity index|index) /;
// A signature, or what a list or a client puts below the text.
const FOOTER = /^(?:-- ?|-{3,}[ \t]*|-{5,} ?[A-Za-z][A-Za-z ]+-{5,}|--[\w=.-]{16,})\r?\n?$/;
const MOST_LINES_ABOVE = 8;

export const isEmptyLine = (line: ByteString | undefined): boolean => line === '\n' || line === '\r\n';

const isHunkLine = (line: ByteString | undefined): boolean => /^(?:[ +-]|\\ |\r?\n)/.test(line ?? '');

// "@@@" starts a hunk of a merge, which has two columns of signs.
const startsHunk = (line: ByteString | undefined): boolean => /^@@(?!@)/.test(line ?? '');

/** In the middle of a hunk, a row of dashes is a removed line. */
const startsFooter = (lines: ByteString[], at: number): boolean =>
  FOOTER.test(lines[at] ?? '') &&
  (lines[at]?.trimEnd() === '--' || !/^(?:[+-]| (?!.* \| ))/.test(lines[at + 1] ?? ''));

export function outlineOf(patch: ByteString): { lines: ByteString[]; files: OutlinedFile[] } {
  const lines = splitLines(patch);
  const files: OutlinedFile[] = [];
  for (let [at, free] = [0, 0]; at < lines.length;) {
    const length = headerLength(lines, at);
    if (length === 0) {
      at++;
      continue;
    }
    const above = lines.slice(Math.max(free, at - MOST_LINES_ABOVE), at).join('');
    const file: OutlinedFile = { above, at, header: lines.slice(at, at + length), hunks: [] };
    for (at += length; startsHunk(lines[at]);) {
      const hunk = hunkAt(lines, at);
      file.hunks.push(hunk);
      at = afterEmptyLines(lines, hunk.end);
    }
    files.push(file);
    free = at;
  }
  return { lines, files };
}

function headerLength(lines: ByteString[], at: number): number {
  const first = lines[at]?.[0];
  if (first !== 'd' && first !== '-') return 0;
  const starts = (offset: number, text: string): boolean => lines[at + offset]?.startsWith(text) ?? false;
  if (!starts(0, 'diff --git '))
    return starts(0, '--- ') && starts(1, '+++ ') && startsHunk(lines[at + 2]) ? 2 : 0;
  let length = 1;
  while (GIT_FIELD.test(lines[at + length] ?? '')) length++;
  return length;
}

function afterEmptyLines(lines: ByteString[], start: number): number {
  let at = start;
  while (isEmptyLine(lines[at])) at++;
  return at;
}

export function countSides(lines: ByteString[]): Sides {
  const without = (sign: string): number =>
    lines.filter(([first]) => first !== sign && first !== '\\').length;
  return { old: without('+'), new: without('-') };
}

function endByCounts(lines: ByteString[], start: number, count: Sides): number | undefined {
  const left = { ...count };
  let at = start;
  for (; left.old > 0 || left.new > 0 || lines[at]?.startsWith('\\ '); at++) {
    const line = lines[at] ?? '';
    // Counts that are too high would take the next header, or a signature, for changes.
    if (!isHunkLine(line) || (left.old + left.new > 2 && headerLength(lines, at) > 0)) return undefined;
    if (line === '-- \n' && /^\d/.test(lines[at + 1] ?? '')) return undefined;
    if (line[0] !== '+' && line[0] !== '\\') left.old--;
    if (line[0] !== '-' && line[0] !== '\\') left.new--;
    if (left.old < 0 || left.new < 0) return undefined;
  }
  return at;
}

function hunkAt(lines: ByteString[], at: number): OutlinedHunk {
  const [numbered, oldStart, oldCount = 1, newStart, newCount = 1] = HUNK_HEADER.exec(lines[at] ?? '') ?? [];
  const stated = numbered
    ? {
        start: { old: Number(oldStart), new: Number(newStart) },
        count: { old: Number(oldCount), new: Number(newCount) },
      }
    : undefined;
  const countedEnd = stated && endByCounts(lines, at + 1, stated.count);
  const least = countedEnd ?? at + 1;
  let next = least;
  while (isHunkLine(lines[next]) && !startsFooter(lines, next) && headerLength(lines, next) === 0) next++;
  let end = next;
  while (end > least && isEmptyLine(lines[end - 1])) end--;
  return { at, stated, countedEnd, end, followedBy: kindOf(lines[next]) };
}

function kindOf(line: ByteString | undefined): OutlinedHunk['followedBy'] {
  if (line === undefined) return 'nothing';
  if (FOOTER.test(line) || /^(?:base-commit: |```)/.test(line)) return 'signature';
  return /^(?:@@|diff |--- |Index: |Only in |Property changes on: )/.test(line) ? 'header' : 'text';
}

/** The strict parser reads a header alone, given a hunk that suits it. */
export function fileOfHeader(header: ByteString, options: ParseOptions): FilePatch | undefined {
  for (const hunk of ['@@ -0,0 +1 @@\n+\n', '@@ -1 +0,0 @@\n-\n']) {
    const files = orProblem(() => parsePatch(header + hunk, options));
    if (!(files instanceof Problem)) return files[0];
  }
  return undefined;
}
