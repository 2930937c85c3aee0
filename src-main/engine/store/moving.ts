/** Mail on its way out of a store: into another, into an mbox, or away. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { ByteString } from '../bytes';
import { readHeaders } from '../mail/headers';
import { type Letter, letterId } from '../mail/letter';
import { asMboxrd, isSeparator } from '../mail/mbox';
import { digestOf } from '../queue/diff-print';
import { LIST, listOf } from './database';
import { type Fact, mergeFact } from './facts';
import { type Progress, forgetTopics, tiedTo } from './grouping';
import { countMails, idNamed, insertMails, readStoredLetter, unknownAmong } from './mails';
import { refreshMarks, topicsWith } from './marks';
import { rowsOf } from './rows';
import type { Store } from './store';
import { saveSearch, savedSearches } from './triage';

const MAILS_IN_A_TRANSACTION = 200;
const BY_MAIL_ROW = [
  'names',
  'unindexed',
  'ungrouped',
  'unmatched',
  'entries',
  'ties',
  'patches',
  'patch_clues',
  'claims',
];

function deleteMails(store: Store, rows: number[]): void {
  const { db } = store;
  const list = listOf(rows);
  store.change(() => {
    // What they held together may fall apart.
    const neighbours = listOf(tiedTo(store, rows).map(({ index }) => index));
    db.run('INSERT OR IGNORE INTO ungrouped SELECT value FROM json_each(?)', neighbours);
    forgetTopics(store, db.column<number>(`SELECT DISTINCT topic FROM placed WHERE mail IN ${LIST}`, list));
    for (const table of ['facts', 'signatures'])
      db.run(`DELETE FROM ${table} WHERE mail IN (SELECT id FROM mails WHERE row IN ${LIST})`, list);
    for (const table of BY_MAIL_ROW) db.run(`DELETE FROM ${table} WHERE mail IN ${LIST}`, list);
    db.run(`DELETE FROM words WHERE rowid IN ${LIST}`, list);
    db.run(`DELETE FROM mails WHERE row IN ${LIST}`, list);
    db.run(
      'DELETE FROM dictionaries WHERE id NOT IN (SELECT DISTINCT dictionary FROM mails WHERE dictionary NOT NULL)',
    );
    store.noteProgress('settled', '');
  });
}

function reclaimSpace(store: Store, removed: number): void {
  const { db } = store;
  if (removed * 10 > countMails(store)) db.exec("INSERT INTO words (words) VALUES ('optimize'); VACUUM");
  db.exec('PRAGMA incremental_vacuum; PRAGMA wal_checkpoint(TRUNCATE)');
}

/** With the user's work on them. Call `catchUp` afterwards. */
export function removeMails(store: Store, rows: number[]): void {
  store.change(() => {
    // A source would otherwise bring them back.
    store.db.run(`INSERT OR IGNORE INTO removed SELECT name FROM names WHERE mail IN ${LIST}`, listOf(rows));
    deleteMails(store, rows);
  });
  reclaimSpace(store, rows.length);
}

function mergeFacts(to: Store, facts: Fact[]): void {
  to.change(() => {
    for (const fact of facts) mergeFact(to, { ...fact, mail: idNamed(to, fact.mail) ?? fact.mail });
    refreshMarks(to, topicsWith(to, new Set(facts.map(({ mail }) => mail))));
  });
}

/** Empties one store into another. Nothing leaves the first before the second has it on disk. */
export async function moveAll(from: Store, to: Store, progress?: Progress): Promise<void> {
  const rows = from.db.column<number>('SELECT row FROM mails ORDER BY row');
  if (rows.length === 0 && from.db.value('SELECT 1 FROM facts LIMIT 1') === undefined) return;
  await copyMails(from, to, rows, progress);
  from.change(() => {
    // Once more, since another window may have typed meanwhile, or on a mail that had already moved.
    mergeFacts(to, from.db.all<Fact>('SELECT * FROM facts ORDER BY rowid'));
    for (const query of savedSearches(from)) saveSearch(to, query, true);
    deleteMails(from, rows);
    from.db.run('DELETE FROM facts WHERE mail NOT IN (SELECT id FROM mails)');
  });
  reclaimSpace(from, rows.length);
}

/** Adds those mails to another store, and merges the user's work on them fact by fact. Call `catchUp` on it afterwards. */
export async function copyMails(from: Store, to: Store, rows: number[], progress?: Progress): Promise<void> {
  for (let start = 0; start < rows.length; start += MAILS_IN_A_TRANSACTION) {
    const read = rows
      .slice(start, start + MAILS_IN_A_TRANSACTION)
      .flatMap((row) => readStoredLetter(from, row) ?? []);
    const made = rowsOf(unknownAmong(to, read));
    to.change(() => {
      insertMails(to, read, made);
      const ids = listOf(read.map(({ letter }) => letterId(letter)));
      mergeFacts(to, from.db.all<Fact>(`SELECT * FROM facts WHERE mail IN ${LIST} ORDER BY rowid`, ids));
    });
    progress?.(start + read.length, rows.length);
    await yieldToEvents();
  }
}

/** What was no mail is given as the one that was made of it. */
export function asItCame({ bare, original, raw }: Letter): ByteString {
  return !bare && readHeaders(original).headers.some(({ name }) => name === 'from') ? original : raw;
}

/** Each mail as it came, in pieces that make up an mbox. */
export function* mboxOf(store: Store, rows: number[]): Generator<ByteString, void, void> {
  // Patches that were attached to one mail all came as that mail.
  const written = new Set<string>();
  for (const row of rows) {
    const { letter } = readStoredLetter(store, row) ?? {};
    if (!letter) continue;
    const mail = asItCame(letter);
    if (mail !== letter.raw && written.size === written.add(digestOf(mail)).size) continue;
    const separated = isSeparator(mail.slice(0, mail.indexOf('\n') + 1)) ? mail : asMboxrd(mail);
    yield separated.endsWith('\n') ? separated : `${separated}\n\n`;
  }
}
