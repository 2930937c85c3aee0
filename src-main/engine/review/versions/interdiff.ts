/**
 * How two versions of one file's patch differ, from their hunks alone: the base of an old version is seldom at hand.
 * Each patch shows stretches of its base. Where both show the same stretch and it differs, the base has changed.
 */
import { type Row, commonIndexes } from './rows';

/** A row that is absent stands between stretches that are not neighbours. */
export interface Sides {
  before: (Row | undefined)[];
  after: (Row | undefined)[];
}

export interface Interdiff {
  /** What the older and the newer patch make of the same base. */
  own: Sides;
  /** The two bases, where both patches show them. */
  base: Sides;
  /** A line that the patch removes is among those that the base has changed. */
  removesOtherLines: boolean;
}

// Hunks that share less than this, such as a brace and a blank line, are about different places.
const FEWEST_SHARED_CHARACTERS = 12;

const isBase = ({ sign }: Row): boolean => sign !== '+';
const isRemoved = ({ sign }: Row): boolean => sign === '-';

export const differ = ({ before, after }: Sides): boolean =>
  before.length !== after.length ||
  before.some(
    (row, index) => row?.text !== after[index]?.text || row?.lacksNewline !== after[index]?.lacksNewline,
  );

/** The rows of the base that both patches show. */
function sharedRows(older: Row[], newer: Row[]): [Row, Row][] {
  const [first, second] = [older.filter(isBase), newer.filter(isBase)];
  const textsOf = (rows: Row[]): string[] => rows.map(({ text }) => text);
  const pairs = commonIndexes(textsOf(first), textsOf(second)).map(
    ([left, right]) => [first[left], second[right]] as [Row, Row],
  );
  if (pairs.length === first.length && pairs.length === second.length) return pairs;
  const hunksOf = ([old, now]: [Row, Row]): string => `${old.hunk} ${now.hunk}`;
  const shared = new Map<string, number>();
  for (const pair of pairs)
    shared.set(hunksOf(pair), (shared.get(hunksOf(pair)) ?? 0) + pair[0].text.replace(/\s/g, '').length);
  const areSingle = [older, newer].every((rows) => rows.at(-1)?.hunk === 0);
  return pairs.filter((pair) => areSingle || (shared.get(hunksOf(pair)) ?? 0) >= FEWEST_SHARED_CHARACTERS);
}

/** The rows of one patch between two shared ones: those that go on from the first, lead to the second, or do neither. */
interface Gap {
  head: Row[];
  middle: Row[];
  tail: Row[];
  isUnbroken: boolean;
}

function gapOf(rows: Row[], above: Row | undefined, below: Row | undefined): Gap {
  const rest = rows.filter(({ hunk }) => hunk !== above?.hunk);
  return {
    head: rows.filter(({ hunk }) => hunk === above?.hunk),
    middle: rest.filter(({ hunk }) => hunk !== below?.hunk),
    tail: rest.filter(({ hunk }) => hunk === below?.hunk),
    isUnbroken: above !== undefined && above.hunk === below?.hunk,
  };
}

/** The rows of either gap that stand where the other shows something else of the base. */
function rebasedRows(old: Gap, now: Gap): Set<Row> {
  const baseOf = (rows: Row[]): Row[] => rows.filter(isBase);
  const facing = (first: Row[], second: Row[]): Row[][] => [
    first.slice(0, second.length),
    second.slice(0, first.length),
  ];
  const upwards = ({ isUnbroken, head, tail }: Gap): Row[] => baseOf(isUnbroken ? head : tail).reverse();
  const stretches =
    old.isUnbroken && now.isUnbroken
      ? [[baseOf(old.head), baseOf(now.head)]]
      : [facing(baseOf(old.head), baseOf(now.head)), facing(upwards(old), upwards(now))];
  return new Set(
    stretches.flatMap(([first = [], second = []]) => {
      // To remove more lines, or fewer, is the author's doing.
      const removeAsMany = first.filter(isRemoved).length === second.filter(isRemoved).length;
      return [...first, ...second].filter((row) => removeAsMany || !isRemoved(row));
    }),
  );
}

export function interdiff(older: Row[], newer: Row[]): Interdiff {
  const result: Interdiff = {
    own: { before: [], after: [] },
    base: { before: [], after: [] },
    removesOtherLines: false,
  };
  const { own, base } = result;
  const lists = { before: older, after: newer };
  const taken = { before: 0, after: 0 };
  const isBetweenHunks = (side: keyof Sides): boolean =>
    lists[side][taken[side]]?.hunk !== lists[side][taken[side] - 1]?.hunk ||
    taken[side] === lists[side].length;
  const separate = (): void => {
    if (!isBetweenHunks('before') || !isBetweenHunks('after')) return;
    for (const rows of [own.before, own.after, base.before, base.after]) rows.push(undefined);
  };
  const takeAlone = (side: keyof Sides, row: Row, isRebased: boolean): void => {
    separate();
    taken[side]++;
    result.removesOtherLines ||= isRebased && isRemoved(row);
    if (isRebased) return void base[side].push(row);
    if (!isRemoved(row)) own[side].push(row);
    // The other patch does not touch this line of the base.
    if (isBase(row)) own[side === 'before' ? 'after' : 'before'].push(row);
  };

  let above: [Row, Row] | undefined;
  for (const below of [...sharedRows(older, newer), undefined]) {
    const [old, now] = (['before', 'after'] as const).map((side, index) => {
      const end = below ? lists[side].indexOf(below[index] as Row, taken[side]) : undefined;
      return gapOf(lists[side].slice(taken[side], end), above?.[index], below?.[index]);
    }) as [Gap, Gap];
    const rebased = rebasedRows(old, now);
    for (const part of ['head', 'middle', 'tail'] as const) {
      for (const row of old[part]) takeAlone('before', row, rebased.has(row));
      for (const row of now[part]) takeAlone('after', row, rebased.has(row));
    }
    if (!below) break;
    separate();
    (['before', 'after'] as const).forEach((side, index) => {
      const row = below[index] as Row;
      taken[side]++;
      base[side].push(row);
      if (!isRemoved(row)) own[side].push(row);
    });
    above = below;
  }
  return result;
}
