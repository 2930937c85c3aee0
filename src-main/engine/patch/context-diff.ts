/** The older form of diff, from `diff -c`, written as a unified one. Both hold the same lines. */
import { type ByteString, splitLines } from '../bytes';
import { countSides } from './outline';

const CONTEXT_START = /^\*\*\* [^\n]*\n--- [^\n]*\n\*{15}/m;
const OLD_RANGE = /^\*\*\* (\d{1,9})(?:,(\d{1,9}))? \*\*\*\*/;
const NEW_RANGE = /^--- (\d{1,9})(?:,(\d{1,9}))? ----/;
// Trailing spaces may have been stripped from an empty line.
const MARKED = /^(?:([ !+-])(?:[ \t]|(?=\r?\n))|(?=\r?\n))/;

interface Line {
  mark: string;
  /** With any "\ No newline" line below it. */
  text: ByteString;
}

export const holdsContextDiff = (text: ByteString): boolean =>
  text.includes('\n***************') && CONTEXT_START.test(text) && !/^@@ -\d/m.test(text);

/** Gives `text` itself if it holds no context diff, or one that is damaged. */
export function withUnifiedDiffs(text: ByteString): ByteString {
  if (!holdsContextDiff(text)) return text;
  const lines = splitLines(text.endsWith('\n') ? text : `${text}\n`);
  const startsHunk = (at: number): boolean => lines[at]?.startsWith('*'.repeat(15)) ?? false;
  let unified = '';
  for (let at = 0; at < lines.length;) {
    const [line = '', next = ''] = [lines[at], lines[at + 1]];
    if (!line.startsWith('*** ') || !next.startsWith('--- ') || !startsHunk(at + 2)) {
      if (OLD_RANGE.test(line) || NEW_RANGE.test(line)) return text;
      unified += line;
      at++;
      continue;
    }
    unified += `--- ${line.slice(4)}+++ ${next.slice(4)}`;
    for (at += 2; startsHunk(at);) {
      const hunk = readHunk(lines, at + 1);
      if (!hunk) return text;
      unified += hunk.text;
      at = hunk.end;
    }
    if (/^[!+] /.test(lines[at] ?? '')) return text;
  }
  return unified;
}

function readSide(lines: ByteString[], start: number, most: number): { side: Line[]; end: number } {
  const side: Line[] = [];
  let end = start;
  for (let match; side.length < most && (match = MARKED.exec(lines[end] ?? ''));) {
    const text = (lines[end++] ?? '').slice(match[0].length);
    side.push({ mark: match[1] ?? ' ', text: lines[end]?.startsWith('\\ ') ? text + lines[end++] : text });
  }
  return { side, end };
}

const lengthOf = ([, first, last = first]: RegExpExecArray): number => Number(last) - Number(first) + 1;

function readHunk(lines: ByteString[], start: number): { text: ByteString; end: number } | undefined {
  const oldRange = OLD_RANGE.exec(lines[start] ?? '');
  const old = oldRange && readSide(lines, start + 1, lengthOf(oldRange));
  const newRange = old && NEW_RANGE.exec(lines[old.end] ?? '');
  if (!oldRange || !old || !newRange) return undefined;
  const read = readSide(lines, old.end + 1, lengthOf(newRange));
  // A side that has no changes is left out.
  const isGiven = read.side.some(({ mark }) => mark === '+' || mark === '!');
  const context = (side: Line[]): Line[] => side.filter(({ mark }) => mark === ' ');
  if (!isGiven && old.side.some(({ mark }) => mark === '!')) return undefined;
  const body = merge(
    old.side.length > 0 ? old.side : context(read.side),
    isGiven ? read.side : context(old.side),
  );
  if (!body) return undefined;
  const count = countSides(body);
  // One number stands for one line, or for none.
  const agrees = (range: RegExpExecArray, length: number): boolean =>
    length === lengthOf(range) || (length === 0 && lengthOf(range) <= 1);
  if (!agrees(oldRange, count.old) || !agrees(newRange, count.new)) return undefined;
  return {
    text: `@@ -${oldRange[1]},${count.old} +${newRange[1]},${count.new} @@\n${body.join('')}`,
    end: isGiven ? read.end : old.end + 1,
  };
}

function merge(before: Line[], after: Line[]): ByteString[] | undefined {
  const body: ByteString[] = [];
  for (let [left, right] = [0, 0]; left < before.length || right < after.length;) {
    const [old, added] = [before[left], after[right]];
    if (old && old.mark !== ' ') body.push(`-${before[left++]?.text}`);
    else if (added && added.mark !== ' ') body.push(`+${after[right++]?.text}`);
    else if (!old || !added) return undefined;
    else {
      body.push(` ${old.text}`);
      [left, right] = [left + 1, right + 1];
    }
  }
  return body;
}
