/** Seeded text that looks enough like source code to compress and to diff like it. */
const WORDS =
  'if for return static int char struct const size count buffer index node list next lock error value name data'.split(
    ' ',
  );

let state = 1;

export function below(limit: number): number {
  state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
  return Math.floor((state / 2 ** 32) * limit);
}

const word = (): string => WORDS[below(WORDS.length)] ?? '';
const codeLine = (): string =>
  `${'\t'.repeat(below(3))}${word()}_${word()}(${word()}, ${word()}->${word()}${below(1000)});\n`;
const POOL = Array.from({ length: 50_000 }, codeLine);

export const codeLines = (count: number): string[] =>
  Array.from({ length: count }, () => POOL[below(POOL.length)] ?? '');

export const prose = (lines: number): string =>
  Array.from({ length: lines }, () => `${Array.from({ length: 11 }, word).join(' ')}\n`).join('');
