/** The language of searches, on the command line and in the window. docs/queue.md describes it. */
import { SERIES_STATES } from '../../../shared/queue';
import { Problem } from '../problem';

const FIELDS = ['from', 'path', 'prefix', 'label', 'is', 'after', 'before', 'commit'] as const;
const QUALITIES = [...SERIES_STATES, 'ready', 'unread', 'mine', 'discussion'] as const;
export type Quality = (typeof QUALITIES)[number];

export type Term = { isNegated: boolean } & (
  | { field: 'text' | 'from' | 'path' | 'prefix' | 'label' | 'commit'; value: string }
  | { field: 'is'; value: Quality }
  | { field: 'after' | 'before'; value: number }
);

const TERM = new RegExp(`(-?)(?:(${FIELDS.join('|')}):)?(?:["“]([^"”]*)["”]?|(\\S*))`, 'gi');
const UNIT_DAYS: Record<string, number> = { d: 1, w: 7, m: 30, y: 365 };
const MOST_TERMS = 100;

/** `now` is in seconds. */
export function parseQuery(query: string, now: number): Term[] {
  const terms = Array.from(query.matchAll(TERM)).flatMap(([, minus, name, phrase, word]): Term[] => {
    const [isNegated, value] = [minus === '-', phrase ?? word ?? ''];
    const field = FIELDS.find((known) => known === name?.toLowerCase());
    if (!field) return /[\p{L}\p{N}]/u.test(value) ? [{ field: 'text', value, isNegated }] : [];
    if (value === '') throw new Problem('usage', `nothing follows "${field}:" in the search`);
    if (field === 'is') return [{ field, value: qualityIn(value), isNegated }];
    if (field === 'after' || field === 'before') return [{ field, value: timeIn(value, now), isNegated }];
    return [{ field, value, isNegated }];
  });
  if (terms.length > MOST_TERMS) throw new Problem('usage', `a search may have ${MOST_TERMS} terms at most`);
  return terms;
}

function qualityIn(value: string): Quality {
  const quality = QUALITIES.find((known) => known === value.toLowerCase());
  if (quality) return quality;
  throw new Problem('usage', `there is no state named "${value}"`, [
    `After "is:" comes one of: ${QUALITIES.join(', ')}.`,
  ]);
}

/** The start of that day, month or year in the user's time zone; or so long ago. */
export function timeIn(value: string, now: number): number {
  const [, count, unit = ''] = /^(\d{1,4})([dwmy])$/.exec(value) ?? [];
  if (count) return now - Number(count) * (UNIT_DAYS[unit] ?? 0) * 86_400;
  const [, year, month = '1', day = '1'] = /^(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?$/.exec(value) ?? [];
  const date = new Date(Number(year), Number(month) - 1, Number(day));
  if (date.getMonth() === Number(month) - 1) return date.getTime() / 1000;
  throw new Problem('usage', `"${value}" is no date`, [
    'Write it as 2024-03-01 or 2024-03, or as 7d, 2w, 3m or 1y for so long ago.',
  ]);
}

export const asksFor = (terms: Term[], ...qualities: Quality[]): boolean =>
  terms.some((term) => term.field === 'is' && !term.isNegated && qualities.includes(term.value));
