/** Rebuilds one file's hunks, and tries their added lines against the blob ID until one text has it. */
import { type ByteString, toBuffer, withoutNewline } from '../../bytes';
import { type HashAlgorithm, hashObject } from '../../objects/object';
import type { AlignedLine, Alignment, FileLines } from './align';
import { type Style, alternatives, restore } from './candidates';
import { skeleton } from './text';

/** The hunks of one file, with a text for each added line in their order. */
export interface Reading {
  hunks: Alignment[];
  added: ByteString[];
}

// Each try is a chance of a false proof, so a short ID allows few: the odds stay below 1 in 65,000.
const SAFETY_BITS = 16;
const MOST_TRIES = 20_000;
const MOST_HASHED_BYTES = 128 * 2 ** 20;
// Restoring a byte takes several times as long as hashing it.
const RESTORING_COST = 4;
const MOST_DEVIATIONS = 4;

export const addedLinesOf = (hunks: Alignment[]): AlignedLine[] =>
  hunks.flatMap(({ lines }) => lines.filter(({ sign }) => sign === '+'));

export function readingIn(hunks: Alignment[], style: Style): Reading {
  return { hunks, added: addedLinesOf(hunks).map(({ pieces }) => restore(pieces, style)) };
}

/** `readings` are the ways of aligning the file's hunks, the likeliest first. */
export function findProof(
  readings: Alignment[][],
  file: FileLines,
  styles: Style[],
  proof: { algorithm: HashAlgorithm; id: string },
): Reading | undefined {
  const size =
    file.lines.reduce((sum, line) => sum + line.length, 0) +
    addedLinesOf(readings[0] ?? []).reduce(
      (sum, { pieces }) => sum + pieces.join('').length * RESTORING_COST + 100,
      0,
    );
  let triesLeft = Math.min(
    2 ** (proof.id.length * 4 - SAFETY_BITS),
    MOST_TRIES,
    Math.max(MOST_HASHED_BYTES / (size + 1), 8),
  );
  const frames = new Map(readings.map((hunks) => [hunks, frameOf(hunks, file)]));
  for (const reading of candidates(readings, file, styles)) {
    if (triesLeft-- < 1) return undefined;
    const content = (frames.get(reading.hunks) ?? [])
      .map((kept, index) => kept + (reading.added[index] ?? ''))
      .join('');
    if (hashObject(proof.algorithm, 'blob', toBuffer(content)).startsWith(proof.id)) return reading;
  }
  return undefined;
}

/** The new file's text around its added lines. */
function frameOf(hunks: Alignment[], file: FileLines): ByteString[] {
  const frame: ByteString[] = [];
  let [kept, position] = ['', 0];
  for (const { start, lines } of hunks) {
    kept += file.lines.slice(position, start).join('');
    position = start;
    for (const { sign, actual, noNewline } of lines) {
      if (sign === '+') frame.push(kept);
      kept = sign === '+' ? (noNewline ? '' : '\n') : sign === ' ' ? kept + actual : kept;
      if (sign !== '+') position++;
    }
  }
  return [...frame, kept + file.lines.slice(position).join('')];
}

/** One style for the whole file first; then ever more lines that differ from the likeliest style. */
function* candidates(readings: Alignment[][], file: FileLines, styles: Style[]): Generator<Reading> {
  for (const hunks of readings) for (const style of styles.slice(0, 3)) yield readingIn(hunks, style);
  for (const hunks of readings.slice(0, 3))
    for (const style of styles.slice(3)) yield readingIn(hunks, style);

  const twins = new Map(file.lines.map((line) => [skeleton(line), line]));
  const bases = styles.slice(0, 3).flatMap((style, rank) =>
    readings.slice(0, rank === 0 ? 2 : 1).map((hunks) => {
      const { added } = readingIn(hunks, style);
      const order = [style, ...styles.filter((other) => other !== style)];
      const choices = addedLinesOf(hunks).map((line, index) =>
        alternatives(line, added[index] ?? '', order, twins, added[index - 1] ?? added[index + 1] ?? ''),
      );
      return { hunks, added, choices };
    }),
  );
  for (const { hunks, added } of bases) {
    yield {
      hunks,
      added: added.map((line) => (skeleton(line) ? withoutNewline(twins.get(skeleton(line)) ?? line) : line)),
    };
  }
  for (let count = 1; count <= MOST_DEVIATIONS; count++) {
    for (const { hunks, added, choices } of count === 1 ? bases : bases.slice(0, 2)) {
      // The more lines differ at once, the fewer of each line's choices can be afforded.
      const affordable = choices.map((list) =>
        list.slice(0, count === 1 ? undefined : Math.max(2, Math.floor(120 / (count * added.length)))),
      );
      for (const changed of deviations(added, affordable, count, 0)) yield { hunks, added: changed };
    }
  }
}

function* deviations(
  added: ByteString[],
  choices: ByteString[][],
  count: number,
  from: number,
): Generator<ByteString[]> {
  if (count === 0) {
    yield added;
    return;
  }
  for (let index = from; index < added.length; index++) {
    for (const choice of choices[index] ?? []) {
      yield* deviations(
        added.map((line, at) => (at === index ? choice : line)),
        choices,
        count - 1,
        index + 1,
      );
    }
  }
}
