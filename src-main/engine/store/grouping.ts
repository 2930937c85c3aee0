/** Keeps the derived topics in step with the mail. What is still to do is noted in tables, so a killed run is completed by the next. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { toText } from '../bytes';
import { BLANK_ENTRY, type Entry } from '../queue/entry';
import { tiesOf } from '../queue/ties';
import { type Topic, topicsOf } from '../queue/topics';
import { Damage, LIST, listOf } from './database';
import { joinedWith, linksIn } from './links';
import { indexMail, readStoredLetter } from './mails';
import { refreshMarks } from './marks';
import { indexRowsOf } from './rows';
import type { Store } from './store';

export type Progress = (done: number, total: number) => void;

/** So long a transaction holds up other writers, and the window's requests. */
export const SLICE_MILLISECONDS = 60;

/** An entry's `index` is its mail's row. */
export function entriesAt({ db }: Store, rows: Iterable<number>): Entry[] {
  return db
    .all<{ mail: number; entry: string }>(
      `SELECT mail, entry FROM entries WHERE mail IN ${LIST}`,
      listOf(rows),
    )
    .map(({ mail, entry }) => ({ ...BLANK_ENTRY, ...db.parse<Entry>(entry), index: mail }));
}

/** Those mails, and all that they are tied to. */
export function tiedTo(store: Store, rows: number[]): Entry[] {
  const [found, seen, followed] = [[] as Entry[][], new Set(rows), new Set<number>()];
  const links = linksIn(store);
  for (let next = rows; next.length > 0;) {
    const entries = entriesAt(store, next);
    found.push(entries);
    const ties = entries.flatMap(tiesOf).filter((tie) => !followed.has(tie) && followed.add(tie));
    next = store.db
      .column<number>(`SELECT DISTINCT mail FROM ties WHERE key IN ${LIST}`, listOf(ties))
      .concat(
        joinedWith(
          store,
          links,
          entries.map(({ id }) => id),
        ),
      )
      .filter((row) => !seen.has(row) && seen.add(row));
  }
  return found.flat();
}

export function forgetTopics({ db }: Store, topics: number[]): void {
  if (topics.length === 0) return;
  for (const [table, key] of [
    ['topics', 'row'],
    ['layouts', 'topic'],
    ['paths', 'topic'],
    ['placed', 'topic'],
  ])
    db.run(`DELETE FROM ${table} WHERE ${key} IN ${LIST}`, listOf(topics));
}

function regroupAround(store: Store, row: number): void {
  const { db } = store;
  const entries = tiedTo(store, [row]);
  const rows = listOf([row, ...entries.map(({ index }) => index)]);
  forgetTopics(store, db.column<number>(`SELECT DISTINCT topic FROM placed WHERE mail IN ${LIST}`, rows));
  const rowOf = new Map(entries.map(({ id, index }) => [id, index]));
  refreshMarks(
    store,
    topicsOf(entries, linksIn(store)).map((topic) => insertTopic(store, topic, rowOf)),
  );
  db.run(`DELETE FROM ungrouped WHERE mail IN ${LIST}`, rows);
}

function insertTopic(
  { db }: Store,
  { id, layout, standing, mails, paths, patchesKey }: Topic,
  rowOf: Map<string, number>,
): number {
  const { title, sender, people, prefixes, total, missing, reviewed, nackedBy, lastWord, last, lastDated } =
    standing;
  const topic = db.insert(
    `INSERT INTO topics (id, is_series, title, sender, email, people, prefixes, total, present, reviewed, is_nacked,
       reviewer_spoke, last, last_dated, patches, pull) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
    ...[
      id,
      Number(layout.versions.length > 0 || layout.pullId !== undefined),
      title,
      sender.name,
      sender.email,
      people,
      ` ${prefixes.join(' ').toLowerCase()} `,
    ],
    ...[
      total,
      total - missing.length,
      reviewed,
      Number(nackedBy !== undefined),
      Number(lastWord.kind === 'comment'),
    ],
    ...[last, lastDated, patchesKey, standing.pull || null],
  );
  db.run('INSERT INTO layouts VALUES (?, ?, ?)', topic, JSON.stringify(standing), JSON.stringify(layout));
  for (const path of paths) db.run('INSERT OR IGNORE INTO paths VALUES (?, ?)', topic, path);
  for (const { mail, shownAs, isCurrentPatch } of mails) {
    // A file that was saved again is no news, but a patch that was sent again is.
    const isNews = mail === shownAs || (mail.messageId !== undefined && !mail.isRebuilt);
    db.run(
      'INSERT OR REPLACE INTO placed VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)',
      ...[rowOf.get(mail.id) ?? 0, topic, mail.id, shownAs.id, toText(mail.sender.email).toLowerCase()],
      ...[mail.isReply, isNews, isCurrentPatch].map(Number),
      mail.hasDiff && mail.messageId ? toText(mail.messageId) : null,
    );
  }
  return topic;
}

function reindex(store: Store, row: number): void {
  const stored = readStoredLetter(store, row);
  if (stored) {
    const rows = indexRowsOf(stored);
    indexMail(store, row, rows);
    store.db.run('INSERT OR IGNORE INTO names VALUES (?, ?)', rows.identity, row);
  }
  store.db.run('DELETE FROM unindexed WHERE mail = ?', row);
}

const firstIn = ({ db }: Store, table: string): number | undefined =>
  db.value<number>(`SELECT min(mail) FROM ${table}`);

const backlog = ({ db }: Store): number =>
  db.value<number>('SELECT 2 * (SELECT count(*) FROM unindexed) + (SELECT count(*) FROM ungrouped)') ?? 0;

/** Gives whether it did anything. Call it in a transaction. */
function doNext(store: Store): boolean {
  const unindexed = firstIn(store, 'unindexed');
  const ungrouped = unindexed === undefined ? firstIn(store, 'ungrouped') : undefined;
  if (unindexed !== undefined) reindex(store, unindexed);
  if (ungrouped !== undefined) regroupAround(store, ungrouped);
  return (unindexed ?? ungrouped) !== undefined;
}

/** For a few mails, within the transaction that added them. */
export function regroupNow(store: Store, rows: number[]): void {
  for (const row of rows)
    if (store.db.value('SELECT 1 FROM ungrouped WHERE mail = ?', row)) regroupAround(store, row);
}

export async function catchUp(store: Store, progress?: Progress): Promise<void> {
  const total = backlog(store);
  for (let left = total; left > 0; left = backlog(store)) {
    store.change(() => {
      const end = performance.now() + SLICE_MILLISECONDS;
      while (doNext(store) && performance.now() < end);
    });
    progress?.(Math.max(total - left, 0), total);
    await yieldToEvents();
  }
}

/** If `work` meets damage in what is derived, that is made anew, and `work` is done again. */
export async function mending<T>(store: Store, work: () => T | Promise<T>, progress?: Progress): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof Damage)) throw error;
    store.dropIndex();
    await catchUp(store, progress);
    return work();
  }
}
