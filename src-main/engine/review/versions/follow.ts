/** Finds a commented line in a later version, wherever in the series it has gone. */
import type { Fate } from '../../../../shared/past';
import { type Row, commonIndexes } from './rows';

/** One file of a patch, or a message, which has no path. */
export interface Sheet {
  mailId: string;
  path?: string;
  rows: Row[];
}

interface Place {
  sheet: Sheet;
  index: number;
}

export interface Followed {
  fate: Fate;
  place?: { sheet: Sheet; row: Row };
  before: Row[];
  after: Row[];
}

/** A comment stands below what it quotes, so it is mostly about the rows above. By distance from its own. */
const PULL = new Map([
  [-5, 0.4],
  [-4, 0.5],
  [-3, 0.6],
  [-2, 0.75],
  [-1, 0.9],
  [0, 1.5],
  [1, 0.5],
  [2, 0.35],
]);
const ROWS_ABOVE = 5;
const SLACK = 3;
const FRAME = 12;
const TELLING_CHARACTERS = 24;
const MOST_OCCURRENCES = 30;
const LEAST_LIKENESS = 0.5;
const LEAST_SCORE = 0.35;
// Further from home, more is needed to rule out a coincidence.
const LEAST_SCORE_IN_ANOTHER_PATCH = 0.6;
const LEAST_SCORE_IN_ANOTHER_FILE = 0.75;

const keyOf = ({ sign, text }: Row): string => (sign === '-' ? '-' : ' ') + text.replace(/\s+/g, '');
const weightOf = ({ text }: Row): number => Math.min(text.replace(/\s/g, '').length, TELLING_CHARACTERS) + 1;

const isTelling = (row: Row): boolean => weightOf(row) > TELLING_CHARACTERS / 2;

const wordSets = new WeakMap<Row, Set<string>>();

function wordsOf(row: Row): Set<string> {
  const words = wordSets.get(row) ?? new Set(row.text.toLowerCase().match(/[\p{L}\p{N}]+/gu));
  wordSets.set(row, words);
  return words;
}

/** From 0 to 1. A line that is removed is never like one that stays. */
function likeness(old: Row, now: Row): number {
  if ((old.sign === '-') !== (now.sign === '-')) return old.text === now.text ? LEAST_LIKENESS : 0;
  if (old.text.trim() === now.text.trim()) return old.sign === now.sign ? 1 : 0.9;
  const [first, second] = [wordsOf(old), wordsOf(now)];
  const share = (2 * [...first].filter((word) => second.has(word)).length) / (first.size + second.size || 1);
  return share < LEAST_LIKENESS ? 0 : 0.9 * share;
}

/** How much the rows around `at` are like those around `index`. */
function scoreOf(old: Row[], index: number, now: Row[], at: number): number {
  let [sum, most] = [0, 0];
  for (const [offset, pull] of PULL) {
    const row = old[index + offset];
    if (!row || row.hunk !== old[index]?.hunk) continue;
    let best = 0;
    for (let slip = -SLACK; slip <= SLACK; slip++) {
      const other = now[at + offset + slip];
      if (other) best = Math.max(best, likeness(row, other) * (1 - 0.1 * Math.abs(slip)));
    }
    most += pull * weightOf(row);
    sum += pull * weightOf(row) * best;
  }
  return sum / most;
}

/** Where the row at `index` stands among `now`, by the rows that both have: itself, what replaced it, or what is left above it. */
function projected(old: Row[], index: number, now: Row[], pairs: [number, number][]): number {
  const row = old[index] as Row;
  const [left = -1, right = -1] = pairs.findLast(([each]) => each <= index) ?? [];
  if (left === index) return right;
  const [nextLeft = old.length, nextRight = now.length] = pairs.find(([each]) => each > index) ?? [];
  const scores = now.slice(right + 1, nextRight).map((other) => likeness(row, other));
  const best = scores.reduce((most, score) => Math.max(most, score), 0);
  if (best > 0) return right + 1 + scores.indexOf(best);
  const share = Math.round(((index - left) / (nextLeft - left - 1)) * scores.length);
  return Math.max(right + share, 0);
}

/** For a place of which no row is left as it was: the rows that are like the nearest one that says much. */
function alikeIn(sheet: Sheet, old: Row[], index: number): Place[] {
  const row = windowOf(old, index, ROWS_ABOVE, 0).findLast(isTelling);
  if (!row) return [];
  const below = index - old.indexOf(row);
  return sheet.rows.flatMap((other, at) =>
    likeness(row, other) > 0 ? { sheet, index: Math.min(at + below, sheet.rows.length - 1) } : [],
  );
}

function windowOf(rows: Row[], index: number, above: number, below: number): Row[] {
  return rows
    .slice(Math.max(index - above, 0), index + below + 1)
    .filter(({ hunk }) => hunk === rows[index]?.hunk);
}

/** Whether the patch does the same there. Context that has come or gone does not count. */
function isAsBefore(old: Row[], index: number, now: Row[], at: number): boolean {
  const exact = ({ sign, text }: Row): string => sign + text;
  const changesIn = (rows: Row[]): string =>
    rows
      .filter(({ sign }) => sign !== ' ')
      .map(exact)
      .join('\n');
  // What is added right below a line of code may be the answer; below the end of a function it is something else.
  const below = Number(isTelling(old[index] as Row));
  const isSameRow = old[index]?.text === now[at]?.text;
  return (
    isSameRow &&
    changesIn(windowOf(old, index, ROWS_ABOVE, below)) === changesIn(windowOf(now, at, ROWS_ABOVE, below))
  );
}

export class Follower {
  private readonly occurrences = new Map<string, Place[]>();
  private readonly pairs = new Map<Sheet, Map<Sheet, [number, number][]>>();

  /** `sheets` are those of the later version. */
  constructor(private readonly sheets: Sheet[]) {
    for (const sheet of sheets)
      sheet.rows.forEach((row, index) => {
        const places = this.occurrences.get(keyOf(row)) ?? [];
        if (places.length < MOST_OCCURRENCES) places.push({ sheet, index });
        this.occurrences.set(keyOf(row), places);
      });
  }

  /** `successorId` is the later version of the mail that `from` is of. */
  follow(from: Sheet, index: number, successorId: string | undefined): Followed {
    const { rows } = from;
    const row = rows[index] as Row;
    const home = this.sheets.find(({ mailId, path }) => mailId === successorId && path === from.path);
    const atHome = home?.rows.length
      ? { sheet: home, index: projected(rows, index, home.rows, this.pairsOf(from, home)) }
      : undefined;
    const bestOf = (places: Place[]): Place | undefined => {
      const ranked = places.flatMap((place) => {
        const { sheet } = place;
        const score = scoreOf(rows, index, sheet.rows, place.index);
        const nearness =
          place === atHome ? 0.15 : sheet === home ? 0.08 : sheet.path === from.path ? 0.04 : 0;
        const isItself = isTelling(row) && sheet.rows[place.index]?.text.trim() === row.text.trim();
        return score <
          (sheet === home
            ? LEAST_SCORE
            : sheet.path === from.path
              ? LEAST_SCORE_IN_ANOTHER_PATCH
              : LEAST_SCORE_IN_ANOTHER_FILE)
          ? []
          : { place, rank: score + nearness + (isItself ? 0.25 : 0) };
      });
      return ranked.sort((first, second) => second.rank - first.rank)[0]?.place;
    };
    const best =
      bestOf([...(atHome ? [atHome] : []), ...this.echoesOf(from, index)]) ??
      (home && bestOf(alikeIn(home, rows, index)));

    // Lines that are gone have a place only where what stood just around them is still there.
    const isFramed = (): boolean =>
      home !== undefined &&
      this.pairsOf(from, home).some(
        ([each]) =>
          each < index && index - each <= FRAME && rows[each]?.hunk === row.hunk && isTelling(rows[each]),
      );
    const found = best ?? (isFramed() ? atHome : undefined);
    const before = windowOf(rows, index, ROWS_ABOVE, 2);
    if (!found) return { fate: 'gone', before, after: [] };
    const now = found.sheet.rows;
    return {
      fate: !best ? 'gone' : isAsBefore(rows, index, now, found.index) ? 'unchanged' : 'changed',
      place: { sheet: found.sheet, row: now[found.index] as Row },
      before,
      after: windowOf(now, found.index, ROWS_ABOVE, 2),
    };
  }

  /** The places that one of the rows near the comment leads to. */
  private echoesOf({ path, rows }: Sheet, index: number): Place[] {
    return [...PULL.keys()].flatMap((offset) => {
      const row = rows[index + offset];
      return (row && wordsOf(row).size > 0 ? (this.occurrences.get(keyOf(row)) ?? []) : [])
        .filter(({ sheet }) => (sheet.path === undefined) === (path === undefined))
        .map(({ sheet, index: at }) => ({
          sheet,
          index: Math.min(Math.max(at - offset, 0), sheet.rows.length - 1),
        }));
    });
  }

  private pairsOf(from: Sheet, to: Sheet): [number, number][] {
    const known = this.pairs.get(from) ?? new Map<Sheet, [number, number][]>();
    const pairs = known.get(to) ?? commonIndexes(from.rows.map(keyOf), to.rows.map(keyOf));
    this.pairs.set(from, known.set(to, pairs));
    return pairs;
  }
}
