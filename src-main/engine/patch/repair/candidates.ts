/** The texts that an added line may have had. The file cannot tell, so they are tried against the blob ID. */
import { type ByteString, isAscii, trimEnd, withoutNewline } from '../../bytes';
import { tryRecode } from '../../mail/charset';
import type { AlignedLine } from './align';
import { type TabStyle, decodeEntities, plainSpaces, restoreAddresses, restoreTabs, skeleton } from './text';

/** One account of what happened to the whole mail. */
export interface Style {
  join: (pieces: ByteString[]) => ByteString;
  characters: (line: ByteString) => ByteString;
  tabs?: TabStyle;
  lineEnd: (line: ByteString) => ByteString;
}

const same = (line: ByteString): ByteString => line;
// Every style is tried on the samples, so those are short.
const LONGEST_SAMPLE = 1000;
const MOST_STYLES = 300;
const MOST_CHOICES_PER_LINE = 40;

const JOINS: Style['join'][] = [
  (pieces) => pieces.reduce((line, piece) => (line.endsWith(' ') ? line + piece : `${line} ${piece}`)),
  (pieces) => pieces.join(''),
  (pieces) => pieces.join(' '),
];

const TAB_STYLES = [8, 4, 2, 3, 1, 5, 6, 7].flatMap((width) =>
  (['runs', 'indent', 'all'] as const).flatMap((reach) =>
    [1, undefined, 0].map((origin): TabStyle => ({ width, origin, reach })),
  ),
);

const CHARACTER_MENDS: Style['characters'][] = [
  (line) => (isAscii(line) ? line : (tryRecode(line, 'windows-1252', 'UTF-8') ?? line)),
  (line) => (isAscii(line) ? line : (tryRecode(line, 'UTF-8', 'windows-1252') ?? line)),
  decodeEntities,
  plainSpaces,
  restoreAddresses,
];

const LINE_ENDS: Style['lineEnd'][] = [
  same,
  (line) => line.replace(/\r?$/, '\r'),
  (line) => line.replace(/\r$/, ''),
  trimEnd,
];

export function restore(pieces: ByteString[], { join, characters, tabs, lineEnd }: Style): ByteString {
  const line = characters(join(pieces));
  return lineEnd(tabs ? restoreTabs(line, tabs) : line);
}

/** Every combination of the mends that would change any of `lines`, fewest first. */
function characterChoices(lines: ByteString[]): Style['characters'][] {
  const useful = CHARACTER_MENDS.filter((mend) => lines.some((line) => mend(line) !== line));
  const subsets = useful.reduce<Style['characters'][][]>(
    (sets, mend) => [...sets, ...sets.map((set) => [...set, mend])],
    [[]],
  );
  return subsets
    .sort((first, second) => first.length - second.length)
    .map((set) => (line) => set.reduce((text, mend) => mend(text), line));
}

/**
 * Styles for a patch, the likeliest first. `known` lines show what happened, since the file has them as they were:
 * a style is likelier the more of them it restores. Styles that give the same added lines count once.
 */
export function likelyStyles(known: AlignedLine[], added: AlignedLine[]): Style[] {
  const sample = [
    ...known.filter(isDamaged).slice(0, 60),
    ...known.filter((line) => !isDamaged(line)).slice(0, 20),
  ].filter(({ actual = '' }) => actual.length <= LONGEST_SAMPLE);
  const texts = [...sample, ...added].map(({ pieces }) => pieces.join(' '));
  const wrapped = [...sample, ...added].some(({ pieces }) => pieces.length > 1);
  const mayLackTabs = !added.some(({ pieces }) => pieces[0]?.startsWith('\t'));

  const styles = (wrapped ? JOINS : JOINS.slice(0, 1)).flatMap((join) =>
    characterChoices(texts).flatMap((characters) =>
      [undefined, ...(mayLackTabs ? TAB_STYLES : [])].flatMap((tabs) =>
        LINE_ENDS.map((lineEnd): Style => ({ join, characters, tabs, lineEnd })),
      ),
    ),
  );
  const score = (style: Style): number =>
    sample.filter(({ pieces, actual = '' }) => restore(pieces, style) === withoutNewline(actual)).length;
  const ranked = styles
    .map((style) => ({ style, score: score(style) }))
    .sort((first, second) => second.score - first.score);

  const probe =
    added.length > 200 ? added.filter((_, index) => index % Math.ceil(added.length / 200) === 0) : added;
  const distinct = new Map<string, Style>();
  for (const { style } of ranked) {
    const key = probe
      .map(({ pieces }) =>
        restore(
          pieces.map((piece) => piece.slice(0, LONGEST_SAMPLE)),
          style,
        ),
      )
      .join('\n');
    if (!distinct.has(key)) distinct.set(key, style);
    if (distinct.size === MOST_STYLES) break;
  }
  return [...distinct.values()];
}

export function isDamaged({ pieces, actual }: AlignedLine): boolean {
  return actual !== undefined && (pieces.length !== 1 || pieces[0] !== withoutNewline(actual));
}

/** Other texts for one line, for when no single style fits the whole file. `twins` are the file's lines by skeleton. */
export function alternatives(
  line: AlignedLine,
  usual: ByteString,
  styles: Style[],
  twins: Map<string, ByteString>,
  neighbour: ByteString,
): ByteString[] {
  const [text, lineEnd] = usual.endsWith('\r') ? [usual.slice(0, -1), '\r'] : [usual, ''];
  if (text.length > LONGEST_SAMPLE * 10) return [];
  const indent = /^[ \t]*/.exec(neighbour)?.[0] ?? '';
  const twin = twins.get(skeleton(usual));
  const [style] = styles;
  const choices = new Set([
    usual,
    ...(twin === undefined || trimEnd(text) === '' ? [] : [withoutNewline(twin)]),
    ...(style ? [{ ...style, tabs: undefined }, ...JOINS.map((join) => ({ ...style, join }))] : []).map(
      (other) => restore(line.pieces, other),
    ),
    ...(style
      ? mixedRuns(
          usual,
          restore(line.pieces, { ...style, tabs: style.tabs && { ...style.tabs, reach: 'all' } }),
          restore(line.pieces, { ...style, tabs: undefined }),
        )
      : []),
    // White space at the end may have been stripped.
    ...[' ', '\t', '  ', ...(text === '' ? [indent, '    '] : [])].map((space) => text + space + lineEnd),
    ...styles.slice(1, 12).map((other) => restore(line.pieces, other)),
  ]);
  choices.delete(usual);
  return [...choices].slice(0, MOST_CHOICES_PER_LINE);
}

/** `usual` with one run of white space at a time taken from another reading of the same line. */
function mixedRuns(usual: ByteString, ...others: ByteString[]): ByteString[] {
  const runs = (line: ByteString): ByteString[] => line.split(/([ \t]+)/);
  const own = runs(usual);
  const mixes = others.flatMap((other) =>
    runs(other)
      .slice(0, MOST_CHOICES_PER_LINE * 2)
      .flatMap((run, index) =>
        index % 2 === 1 && run !== own[index]
          ? [own.map((kept, at) => (at === index ? run : kept)).join('')]
          : [],
      ),
  );
  // An indent may be tabs up to a point and spaces from there, to line up with the line above.
  const [indent = '', spaced = ''] = [usual, others.at(-1) ?? ''].map((line) => /^[ \t]*/.exec(line)?.[0]);
  const tabs = indent.split('\t').length - 1;
  const rest = indent.length - tabs;
  const width = Math.ceil((spaced.length - rest) / Math.max(tabs, 1));
  const aligned = Array.from(
    { length: Math.min(tabs, 6) },
    (_, fewer) =>
      '\t'.repeat(tabs - fewer - 1) + ' '.repeat((fewer + 1) * width + rest) + usual.slice(indent.length),
  );
  return [...mixes, ...aligned];
}
