/** Hunks whose "@@" line has wrong counts, or no numbers. git drops what such a line leaves out, and says nothing. */
import type { RepairedLine } from '../../../../shared/review';
import { counted } from '../../../../shared/words';
import { type ByteString, splitLines, toByteString, toText, withoutNewline } from '../../bytes';
import { CorruptPatch } from '../cursor';
import { type OutlinedHunk, type Sides, countSides, fileOfHeader, isEmptyLine, outlineOf } from '../outline';
import type { Cause } from './causes';
import type { RepairSource } from './repair';

export interface Miscount {
  /**
   * `surplus`: changes follow right after the counted lines. `loose`: the same, but they may be prose.
   * `trailing`: only context follows them.
   * `context`: only context can be missing. `short`: changes may be missing too.
   */
  kind: 'surplus' | 'loose' | 'trailing' | 'context' | 'short' | 'unnumbered';
  /** Says what is wrong, for when it is not mended. */
  problem: CorruptPatch;
  /** Set where no count can mend it. */
  isHopeless?: boolean;
}

export interface Recount {
  patch: ByteString;
  miscounts: Miscount[];
  causes: Cause[];
  lines: RepairedLine[];
}

const isChange = (line: ByteString): boolean => line[0] === '+' || line[0] === '-';

function miscountOf(
  hunk: OutlinedHunk,
  lines: ByteString[],
  path: string,
  applies: boolean,
): Miscount | undefined {
  const { at, stated, countedEnd, end, followedBy } = hunk;
  const found = (kind: Miscount['kind'], what: string, ...hints: string[]): Miscount => ({
    kind,
    problem: new CorruptPatch(`${path}: ${what}`, at + 1, hints),
  });
  const body = lines.slice(at + 1, end);
  if (!stated)
    return body.some(isChange) ? found('unnumbered', 'the "@@" line has no line numbers') : undefined;
  if (countedEnd !== undefined) {
    const rest = lines.slice(countedEnd, end);
    const first = rest.findIndex(isChange);
    if (first < 0) {
      const stopsShort = rest.length > 0 || (isEmptyLine(lines[end]) && followedBy === 'header');
      return stopsShort && !applies
        ? found('trailing', 'the count leaves out the last lines of context')
        : undefined;
    }
    const isApart = rest.slice(0, first).some(isEmptyLine);
    const adds = rest.some((line) => line[0] === '+');
    const isSure = followedBy === 'header' || (adds && (!isApart || followedBy !== 'text'));
    const left = counted(rest.filter(isChange).length, 'changed line');
    const miscount = found(
      isSure ? 'surplus' : 'loose',
      `the count is too low for ${left}, left over after the hunk`,
    );
    return isSure || !isApart || followedBy !== 'text' ? miscount : undefined;
  }
  // Text in the middle of a hunk is damage of another kind.
  if (followedBy === 'text' && !isEmptyLine(lines[end])) return undefined;
  const actual = countSides(body);
  const lack = { old: stated.count.old - actual.old, new: stated.count.new - actual.new };
  const counts = `the "@@" line counts ${stated.count.old} old and ${stated.count.new} new lines, but its hunk has ${actual.old} and ${actual.new}`;
  if (lack.old < 0 || lack.new < 0) return found('surplus', counts);
  const hint = 'If no line is missing, "patchdesk apply --recount" takes the hunk as it is.';
  if (followedBy === 'nothing' || followedBy === 'text') {
    const otherCause =
      followedBy === 'text' ? 'text interrupts the hunk' : `the patch to ${path} was cut off`;
    return { ...found('short', counts, `The count is too high, or ${otherCause}.`, hint), isHopeless: true };
  }
  // The file confirms every line but the added ones.
  return lack.new <= lack.old && !isChange(body.at(-1) ?? '+')
    ? found('context', counts, hint)
    : found('short', counts, 'The count is too high, or lines were lost.', hint);
}

const searchable = (lines: ByteString[]): ByteString =>
  `${lines.map((line) => `\n${withoutNewline(line)}`).join('')}\n`;

/** Where the hunk's old lines stand in `file`: at most the first two places. */
function placesOf(body: ByteString[], file: ByteString[], whole: ByteString): number[] {
  const old = body.filter(([sign]) => sign !== '+' && sign !== '\\');
  if (old.length === 0) return file.length === 0 ? [0] : [0, file.length];
  const wanted = searchable(old.map((line) => (isEmptyLine(line) ? line : line.slice(1))));
  const first = whole.indexOf(wanted);
  const offsets = first < 0 ? [] : [first, whole.indexOf(wanted, first + 1)].filter((offset) => offset >= 0);
  return offsets.map((offset) => whole.slice(0, offset).split('\n').length - 1);
}

/** Gives `undefined` if all counts are right. Where it `applies` as it is, the hunks that seem short are taken to be whole. */
export async function recount(
  patch: ByteString,
  source: Pick<RepairSource, 'parseOptions' | 'currentFile'>,
  applies: boolean,
): Promise<Recount | undefined> {
  const { lines, files } = outlineOf(patch);
  if (files.every(({ hunks }) => hunks.every((hunk) => hunk.stated && !miscountOf(hunk, lines, '', applies))))
    return undefined;
  const written = [...lines];
  const result: Recount = { patch, miscounts: [], causes: [], lines: [] };
  for (const { header, hunks } of files) {
    const file = hunks.length > 0 ? fileOfHeader(header.join(''), source.parseOptions) : undefined;
    if (!file) continue;
    const path = toText(file.newPath);
    const content = hunks.every(({ stated }) => stated) ? undefined : await source.currentFile(file);
    const current = splitLines(content && file.kind !== 'create' ? toByteString(content) : '');
    const whole = searchable(current);
    let [shift, isShifted] = [0, false];
    for (const hunk of hunks) {
      const isWhole = applies && hunk.stated && hunk.countedEnd === undefined;
      const miscount = isWhole ? undefined : miscountOf(hunk, lines, path, applies);
      const end = miscount ? hunk.end : (hunk.countedEnd ?? hunk.end);
      const body = lines.slice(hunk.at + 1, end);
      let start = hunk.stated ? Math.max(hunk.stated.start.old - Number(hunk.stated.count.old > 0), 0) : 0;
      if (miscount?.kind === 'unnumbered') {
        const places = placesOf(body, current, whole);
        start = places[0] ?? 0;
        if (places.length !== 1) markUnplaced(miscount, places.length);
        // git takes a hunk without context at its end for one at the end of the file.
        const next = current[start + countSides(body).old];
        if (next?.endsWith('\n') && isChange(body.at(-1) ?? '')) {
          body.push(` ${next}`);
          written[end - 1] += ` ${next}`;
        }
      }
      const count = miscount || !hunk.stated ? countSides(body) : hunk.stated.count;
      const line = hunkHeader(start, shift, count);
      if (miscount) {
        const received = withoutNewline(lines[hunk.at] ?? '');
        result.miscounts.push(miscount);
        result.causes.push(miscount.kind === 'unnumbered' ? 'unnumbered' : 'counts');
        result.lines.push({ path, received: toText(received), restored: line });
      }
      if ((isShifted ||= miscount !== undefined)) written[hunk.at] = `${line}\n`;
      // Empty lines between two hunks would end the file's patch.
      if (hunk !== hunks.at(-1))
        for (let at = end; at < lines.length && !lines[at]?.startsWith('@@'); at++) written[at] = '';
      shift += count.new - count.old;
    }
  }
  return result.miscounts.length > 0 ? { ...result, patch: written.join('') } : undefined;
}

function markUnplaced(miscount: Miscount, places: number): void {
  miscount.isHopeless = true;
  miscount.problem.hints.push(
    places === 0
      ? 'Its old lines are nowhere in the file either.'
      : 'Its old lines fit in more than one place, so it needs the numbers, or more context.',
  );
}

/** `start` counts from 0. A side without lines names the line before it. */
function hunkHeader(start: number, shift: number, count: Sides): ByteString {
  const range = (from: number, length: number): string =>
    `${Math.max(from, 0) + Number(length > 0)},${length}`;
  return `@@ -${range(start, count.old)} +${range(start + shift, count.new)} @@`;
}
