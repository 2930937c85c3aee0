/** Lines a damaged hunk up against the real file, which gives back its context and removed lines. */
import { type ByteString, isBlank } from '../../bytes';
import type { RoughHunk } from './sections';
import { plainSpaces, skeleton } from './text';

export interface AlignedLine {
  sign: ' ' | '+' | '-';
  /** The mail's lines that make up this one, the first without its sign. Empty for context that the mail lost. */
  pieces: ByteString[];
  /** The file's own line, for context and removed lines. */
  actual?: ByteString;
  noNewline?: boolean;
  /** What stood where a context line's leading space belongs, if that was something else. */
  wrongSign?: ByteString;
}

export interface Alignment {
  /** Where its first line is in the file, from 0. */
  start: number;
  lines: AlignedLine[];
  countsAgree: boolean;
  /** The mail ends before the hunk does, and more than empty lines are missing. */
  cutOff: boolean;
}

export interface FileLines {
  lines: ByteString[];
  skeletonAt(index: number): string | undefined;
}

/** One way of reading the hunk so far. The lines are a chain, so that trying another way copies nothing. */
interface State {
  mailIndex: number;
  fileIndex: number;
  newCount: number;
  chain?: { line: AlignedLine; before: State['chain'] };
}

// No client wraps narrower than this.
const NARROWEST_WRAP = 38;
const MOST_PIECES = 200;
const END_OF_PATCH = /^(-- ?$|base-commit: |diff |Index: |_{10,}|-{10,}|`{3})/;

export function fileLines(lines: ByteString[]): FileLines {
  const skeletons: (string | undefined)[] = [];
  return {
    lines,
    skeletonAt: (index) =>
      index < lines.length ? (skeletons[index] ??= skeleton(lines[index] ?? '')) : undefined,
  };
}

/** The likeliest readings first: those that agree with the hunk's counts, then those that do not. */
export function* alignments(
  hunk: RoughHunk,
  file: FileLines,
  start: number,
  budget: { steps: number },
): Generator<Alignment> {
  // The function name after "@@" may have been wrapped onto lines of its own.
  const firstSigned = hunk.lines.findIndex((line) => /^([ \t+-]|$)/.test(plainSpaces(line)));
  for (const trustCounts of [true, false]) {
    const stack: State[] = [...new Set([Math.min(firstSigned + 1, 3), firstSigned, 0])]
      .filter((skipped) => skipped >= 0 && (skipped <= firstSigned || trustCounts))
      .map((mailIndex) => ({ mailIndex, fileIndex: start, newCount: 0 }));
    for (let state; (state = stack.pop()) && budget.steps-- > 0;) {
      const oldCount = state.fileIndex - start;
      if (trustCounts && (oldCount > hunk.oldCount || state.newCount > hunk.newCount)) continue;
      const next = successors(state, hunk.lines, file);
      const countsAgree = oldCount === hunk.oldCount && state.newCount === hunk.newCount;
      const atEnd = endsHere(hunk.lines, state.mailIndex);
      if (
        state.chain &&
        (trustCounts
          ? countsAgree && (atEnd || next.length === 0 || !/^[+\\]/.test(hunk.lines[state.mailIndex] ?? ''))
          : atEnd && !countsAgree)
      ) {
        const alignment = finish(state, hunk, file, start, countsAgree);
        // A wrapped last line looks complete before its last piece.
        if (!continuesAddedLine(state, hunk.lines) || atEnd) yield alignment;
        else stack.push({ ...state, mailIndex: hunk.lines.length });
      }
      if (trustCounts || !atEnd) stack.push(...next.reverse());
    }
  }
}

function endsHere(lines: ByteString[], index: number): boolean {
  let next = index;
  while (lines[next] === '') next++;
  return next === lines.length || END_OF_PATCH.test(plainSpaces(lines[next] ?? ''));
}

function continuesAddedLine({ chain, mailIndex }: State, lines: ByteString[]): boolean {
  const [previous, line] = [chain?.line, lines[mailIndex]];
  if (previous?.sign !== '+' || line === undefined || isBlank(line) || previous.pieces.length >= MOST_PIECES)
    return false;
  const nextWord = /^[ \t]*[^ \t]*/.exec(line)?.[0] ?? '';
  return (
    (previous.pieces.at(-1) ?? '').replaceAll('\t', '        ').length + nextWord.length >= NARROWEST_WRAP
  );
}

function successors(state: State, lines: ByteString[], file: FileLines): State[] {
  const { mailIndex, fileIndex, newCount, chain } = state;
  const line = lines[mailIndex];
  if (line === undefined) return [];
  const amend = (change: Partial<AlignedLine>): State[] =>
    chain
      ? [{ ...state, mailIndex: mailIndex + 1, chain: { ...chain, line: { ...chain.line, ...change } } }]
      : [];
  if (/^\\ .{10}/.test(plainSpaces(line))) return amend({ noNewline: true });

  const states: State[] = [];
  if (line.startsWith('+')) {
    states.push({
      mailIndex: mailIndex + 1,
      fileIndex,
      newCount: newCount + 1,
      chain: { line: { sign: '+', pieces: [line.slice(1)] }, before: chain },
    });
  }
  // A context line may have lost its leading space.
  for (const sign of line.startsWith('-') ? (['-', ' '] as const) : ([' '] as const)) {
    const pieces = piecesMatching(file.skeletonAt(fileIndex), lines, mailIndex, sign);
    if (!pieces) continue;
    const wrongSign =
      line === '' || line.startsWith(sign)
        ? undefined
        : line.slice(0, line.length - (pieces[0]?.length ?? 0));
    const matched = { sign, pieces, actual: file.lines[fileIndex], wrongSign };
    states.push({
      mailIndex: mailIndex + pieces.length,
      fileIndex: fileIndex + 1,
      newCount: newCount + Number(sign === ' '),
      chain: { line: matched, before: chain },
    });
  }
  if (continuesAddedLine(state, lines))
    states.push(...amend({ pieces: [...(chain?.line.pieces ?? []), line] }));
  return states;
}

/** The mail's lines from `index` on that together are the file's line. */
function piecesMatching(
  wanted: string | undefined,
  lines: ByteString[],
  index: number,
  sign: '-' | ' ',
): ByteString[] | undefined {
  if (wanted === undefined) return undefined;
  const pieces = [(lines[index] ?? '').replace(sign === '-' ? /^-/ : /^( |\xc2\xa0|\xa0|&nbsp;)/, '')];
  for (let found = skeleton(pieces[0] ?? ''); found !== wanted; found = skeleton(pieces.join(''))) {
    const next = lines[index + pieces.length];
    // A hard wrap can fall inside an entity or a letter, so the last few bytes are not judged yet.
    if (
      next === undefined ||
      isBlank(next) ||
      pieces.length >= MOST_PIECES ||
      !wanted.startsWith(found.slice(0, -6))
    )
      return undefined;
    pieces.push(next);
  }
  return pieces;
}

function finish(
  state: State,
  hunk: RoughHunk,
  file: FileLines,
  start: number,
  countsAgree: boolean,
): Alignment {
  const lines: AlignedLine[] = [];
  for (let link = state.chain; link; link = link.before) lines.push(link.line);
  lines.reverse();
  // Trimming a mail takes the context lines at its end with it, if they are empty.
  const missing = hunk.oldCount - (state.fileIndex - start);
  const lost =
    missing > 0 && missing === hunk.newCount - state.newCount
      ? file.lines.slice(state.fileIndex, state.fileIndex + missing)
      : [];
  const onlyBlanksLost = lost.length === missing && lost.every(isBlank);
  if (onlyBlanksLost) lines.push(...lost.map((actual): AlignedLine => ({ sign: ' ', pieces: [], actual })));
  const short = missing > 0 || state.newCount < hunk.newCount;
  const cutOff =
    short && !(onlyBlanksLost && missing > 0) && hunk.lines.slice(state.mailIndex).every(isBlank);
  return { start, lines, countsAgree: countsAgree || (onlyBlanksLost && missing > 0), cutOff };
}
