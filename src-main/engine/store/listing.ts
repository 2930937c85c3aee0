/** The queue's rows, in SQL. The states are worked out here, since they depend on the time of asking. */
import {
  type Column,
  type QueueRow,
  type TopicState,
  VERDICTS,
  VIEWS,
  type View,
} from '../../../shared/queue';
import { summaryOf } from '../../../shared/signature';
import { summaryOfNotes } from '../../../shared/sources';
import type { ObjectId } from '../objects/object';
import type { Term } from '../queue/query';
import { reasonFor } from '../queue/reason';
import type { Standing } from '../queue/standing';
import { LIST, type Value, listOf } from './database';
import type { Store } from './store';
import { notesInTopic, signaturesInTopic } from './vouching';

/** What the states depend on, beside the store. */
export interface Moment {
  /** In seconds. */
  now: number;
  staleDays: number;
  /** Names the state of the repository that forecasts must be for. */
  stamp: string;
}

export interface Selection {
  /** Without one, all series. */
  view?: View | 'active' | 'all-topics' | 'might-be-ready';
  terms?: Term[];
  /** What each `commit:` of the terms stands for. */
  commits?: Map<string, ObjectId[]>;
}

export interface Page {
  sort?: { column: Column; descending: boolean };
  offset?: number;
  count?: number;
}

const DAY = 86_400;
const MIGHT_BE_READY =
  "state = 'open' AND total > 0 AND present = total AND reviewed = total AND NOT is_nacked";
const IS_READY = `${MIGHT_BE_READY} AND coalesce(verdict <= ${VERDICTS.indexOf('repaired')}, 0)`;

const VIEW_CONDITIONS: Record<NonNullable<Selection['view']>, string> = {
  turn: "state IN ('open', 'partial')",
  ready: IS_READY,
  waiting: "state = 'waiting' AND NOT is_mine",
  mine: "is_series AND is_mine AND state IN ('open', 'waiting', 'partial')",
  snoozed: "state = 'snoozed'",
  landed: "state = 'landed'",
  stale: "state = 'stale'",
  archived: "state = 'archived'",
  discussions: "state = 'discussion'",
  active: "state IN ('open', 'waiting', 'partial')",
  'all-topics': '1',
  'might-be-ready': MIGHT_BE_READY,
};

const ORDERS: Record<Column, string> = {
  title: 'title COLLATE NOCASE',
  sender: 'sender COLLATE NOCASE',
  patches: 'total',
  forecast: 'verdict',
  reviewed: 'reviewed * 1.0 / total',
  // Any failure outweighs the warnings.
  checks: `findings + (SELECT total(warn + 10000 * fail) FROM placed JOIN checked USING (id) WHERE topic = listed.row AND is_current)`,
  last: 'last',
};

/** The time of the newest mail. One that is dated in the future does not count. */
export const horizonOf = ({ db }: Store, { now }: Moment): number =>
  db.value<number>('SELECT max(last_dated) FROM topics WHERE last_dated <= ?', now + DAY) ?? 0;

function rowsAt(store: Store, moment: Moment): [string, ...Value[]] {
  const sql = `(SELECT topics.*, verdict, count, findings,
      CASE WHEN is_archived THEN 'archived' WHEN snoozed_until > ? THEN 'snoozed' WHEN NOT is_series THEN 'discussion'
        WHEN landed > 0 AND landed >= total OR pull IN (SELECT id FROM pulled) THEN 'landed' WHEN landed > 0 THEN 'partial' WHEN last < ? THEN 'stale'
        WHEN reviewer_spoke != is_mine THEN 'waiting' ELSE 'open' END state
    FROM topics LEFT JOIN forecasts ON stamp = ? AND forecasts.patches = topics.patches) listed`;
  return [sql, moment.now, horizonOf(store, moment) - moment.staleDays * DAY, moment.stamp];
}

function pathCondition(value: string): [string, ...Value[]] {
  const path = value.replace(/^\.?\//, '');
  const pattern = /[*?]/.test(path) ? path : path.replaceAll('[', '[[]');
  const folder = `${pattern.replace(/\/$/, '')}/*`;
  const patterns = path.includes('/') ? [pattern, folder] : [pattern, folder, `*/${pattern}`];
  return [
    `row IN (SELECT topic FROM paths WHERE ${patterns.map(() => 'path GLOB ?').join(' OR ')})`,
    ...patterns,
  ];
}

function conditionFor(term: Term, { commits }: Selection): [string, ...Value[]] {
  switch (term.field) {
    case 'text':
      return [
        'row IN (SELECT topic FROM words JOIN placed ON mail = words.rowid WHERE words MATCH ?)',
        `"${term.value.replace(/["\0]/g, ' ')}"${term.value.endsWith('*') ? '*' : ''}`,
      ];
    case 'from':
      return ['instr(people, ?)', term.value.toLowerCase()];
    case 'path':
      return pathCondition(term.value);
    case 'prefix':
      return ['instr(prefixes, ?)', ` ${term.value.toLowerCase()} `];
    case 'label':
      return [
        "labels != '[]' AND EXISTS (SELECT 1 FROM json_each(labels) WHERE value = ? COLLATE NOCASE)",
        term.value,
      ];
    case 'after':
      return ['last >= ?', term.value];
    case 'before':
      return ['last < ?', term.value];
    case 'commit':
      return [
        `row IN (SELECT topic FROM landed JOIN names ON name = landed.id JOIN placed USING (mail) WHERE commit_id IN ${LIST})`,
        listOf(commits?.get(term.value) ?? []),
      ];
    case 'is': {
      const special = {
        ready: IS_READY,
        unread: 'unread > 0',
        mine: 'is_mine',
        discussion: 'NOT is_series',
      } as Record<string, string>;
      return [special[term.value] ?? `state = '${term.value}'`];
    }
  }
}

function select(
  store: Store,
  moment: Moment,
  selection: Selection,
  what: string,
  rest = '',
): [string, ...Value[]] {
  const { view, terms = [] } = selection;
  const [from, ...values] = rowsAt(store, moment);
  const conditions = terms.map((term) => {
    const [condition, ...bound] = conditionFor(term, selection);
    values.push(...bound);
    return ` AND ${term.isNegated ? 'NOT ' : ''}(${condition})`;
  });
  return [
    `SELECT ${what} FROM ${from} WHERE (${view ? VIEW_CONDITIONS[view] : 'is_series'})${conditions.join('')} ${rest}`,
    ...values,
  ];
}

function paging({ sort = { column: 'last', descending: true }, offset = 0, count = -1 }: Page): string {
  return `ORDER BY ${ORDERS[sort.column]} ${sort.descending ? 'DESC' : 'ASC'} NULLS LAST, last DESC, id LIMIT ${count} OFFSET ${offset}`;
}

export const countTopics = (store: Store, moment: Moment, selection: Selection): number =>
  store.db.value<number>(...select(store, moment, selection, 'count(*)')) ?? 0;

export const listIds = (store: Store, moment: Moment, selection: Selection, page: Page = {}): string[] =>
  store.db.column<string>(...select(store, moment, selection, 'id', paging(page)));

/** Those of the selection that have no forecast for this moment. */
export const listUnforeseen = (store: Store, moment: Moment, selection: Selection): string[] =>
  store.db.column<string>(
    ...select(store, moment, selection, 'id', `AND verdict IS NULL AND present > landed ${paging({})}`),
  );

export function countViews(store: Store, moment: Moment): Record<View | 'series', number> {
  const sums = [...VIEWS.map((view) => `total(${VIEW_CONDITIONS[view]}) ${view}`), 'total(is_series) series'];
  return { ...store.db.get(...select(store, moment, { view: 'all-topics' }, sums.join(', '))) } as Record<
    View | 'series',
    number
  >;
}

interface Listed extends Record<
  | 'row'
  | 'isMine'
  | 'isReady'
  | 'landed'
  | 'changed'
  | 'reverted'
  | 'snoozedUntil'
  | 'unread'
  | 'unreadReplies',
  number
> {
  id: string;
  state: TopicState;
  labels: string;
  verdict: number | null;
  count: number;
  findings: number;
}

export function listRows(store: Store, moment: Moment, selection: Selection, page: Page = {}): QueueRow[] {
  const { db, me } = store;
  const columns = `row, id, state, is_mine isMine, (${IS_READY}) isReady, landed, changed, reverted, snoozed_until snoozedUntil,
    unread, unread_replies unreadReplies, labels, verdict, count, findings`;
  return db.read(() => {
    const horizon = horizonOf(store, moment);
    return db.all<Listed>(...select(store, moment, selection, columns, paging(page))).map((listed) => {
      const standing = db.parse<Standing>(
        db.value<string>('SELECT standing FROM layouts WHERE topic = ?', listed.row) ?? '',
      );
      const { title, sender, prefixes, version, total, missing, reviewed, last } = standing;
      const { id, state, unread, unreadReplies, count, findings } = listed;
      const [isMine, verdict] = [listed.isMine === 1, VERDICTS[listed.verdict ?? -1]];
      const quietDays = Math.floor((horizon - last) / DAY);
      return {
        ...{
          id,
          title,
          state,
          isMine,
          isPull: standing.pull !== undefined,
          prefixes,
          version,
          total,
          missing,
          reviewed,
          unread,
          unreadReplies,
          last,
        },
        reason: reasonFor(standing, { ...listed, me, isMine, isReady: listed.isReady === 1, quietDays }),
        sender: sender.name,
        labels: db.parse<string[]>(listed.labels),
        outlook: verdict && { verdict, count, findings },
        signature: summaryOf(signaturesInTopic(store, listed.row), total - missing.length),
        patchwork: summaryOfNotes(Object.values(notesInTopic(store, listed.row, true))),
      };
    });
  });
}
