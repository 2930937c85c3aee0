/** Mail is stored once, as it came, and never changed. */
import type { ByteString } from '../bytes';
import { type Letter, letterId } from '../mail/letter';
import { Damage, listOf } from './database';
import { unpack } from './packing';
import { type IndexRows, type MailRows, type StoredLetter, rowsOf } from './rows';
import type { Store } from './store';

type Details = Omit<Letter, 'id' | 'raw' | 'original'>;

/** Any ID that a copy of the mail has had, or the ID of its topic, leads to it. */
export const rowNamed = ({ db }: Store, name: string): number | undefined =>
  db.value<number>('SELECT mail FROM names WHERE name = ?', name);

export const idNamed = ({ db }: Store, name: string): string | undefined =>
  db.value<string>('SELECT id FROM names JOIN mails ON row = mail WHERE name = ?', name);

export const toStore = (letter: Letter, added: number): StoredLetter => ({
  letter: { ...letter, id: letterId(letter) },
  added,
});

export const unknownAmong = (store: Store, letters: StoredLetter[]): StoredLetter[] =>
  letters.filter(({ letter }) => rowNamed(store, letterId(letter)) === undefined);

/** `made` holds the rows of those that were not in the store, so that the lock is not held for making them. Call it in a transaction. */
export function insertMails(
  store: Store,
  letters: StoredLetter[],
  made: MailRows[],
): { row: number; isNew: boolean }[] {
  const byId = new Map(made.map((rows) => [rows.id, rows]));
  return letters.map((stored) => {
    const id = letterId(stored.letter);
    const known = rowNamed(store, id);
    return known === undefined
      ? insertMail(store, stored, byId.get(id) ?? (rowsOf([stored])[0] as MailRows))
      : { row: known, isNew: false };
  });
}

function insertMail(
  store: Store,
  { letter, added }: StoredLetter,
  rows: MailRows,
): { row: number; isNew: boolean } {
  const { db } = store;
  const { id, identity, dictionary, original, raw = null } = rows;
  const copied = rowNamed(store, identity);
  const { source, notes, exactMessage, carrierId, batch, bare } = letter;
  const details: Details = { source, notes, exactMessage, carrierId, batch, bare };
  const row =
    copied ??
    db.insert(
      'INSERT INTO mails (id, added, dictionary, details, original, raw) VALUES (?, ?, ?, ?, ?, ?)',
      ...[id, added, dictionary?.id ?? null, JSON.stringify(details), original, raw],
    );
  db.run('INSERT OR IGNORE INTO names VALUES (?, ?), (?, ?)', id, row, identity, row);
  if (copied !== undefined) return { row, isNew: false };
  if (dictionary && !db.value('SELECT 1 FROM dictionaries WHERE id = ?', dictionary.id))
    db.run('INSERT INTO dictionaries VALUES (?, ?)', dictionary.id, dictionary.bytes);
  indexMail(store, row, rows);
  return { row, isNew: true };
}

export function indexMail({ db }: Store, row: number, { id, entry, ties, words, patch }: IndexRows): void {
  db.run('INSERT INTO entries VALUES (?, ?)', row, entry);
  db.run('INSERT INTO words (rowid, text) VALUES (?, ?)', row, words);
  db.run('INSERT OR IGNORE INTO ties SELECT value, ? FROM json_each(?)', row, ties);
  db.run('INSERT INTO ungrouped VALUES (?)', row);
  if (!patch) return;
  db.run('INSERT INTO patches VALUES (?, ?, ?, ?)', row, id, patch.time, patch.print);
  db.run('INSERT OR IGNORE INTO patch_clues SELECT value, ? FROM json_each(?)', row, patch.clues);
  db.run('INSERT INTO unmatched VALUES (?)', row);
}

export function readStoredLetter({ db }: Store, row: number): StoredLetter | undefined {
  const stored = db.get<{
    id: string;
    added: number;
    details: string;
    original: Uint8Array;
    raw: Uint8Array | null;
    bytes: Uint8Array | null;
  }>(
    'SELECT mails.id, added, details, original, raw, bytes FROM mails LEFT JOIN dictionaries ON dictionaries.id = dictionary WHERE row = ?',
    row,
  );
  if (!stored) return undefined;
  const unpacked = (packed: Uint8Array): ByteString => {
    try {
      return unpack(packed, stored.bytes ?? undefined);
    } catch {
      throw new Damage(db.path, `the mail ${stored.id} cannot be read`);
    }
  };
  const original = unpacked(stored.original);
  const raw = stored.raw ? unpacked(stored.raw) : original;
  return {
    letter: { ...db.parse<Details>(stored.details), id: stored.id, original, raw },
    added: stored.added,
  };
}

export const countMails = ({ db }: Store): number => db.value<number>('SELECT count(*) FROM mails') ?? 0;

export const mailsOfTopics = ({ db }: Store, topics: number[]): number[] =>
  db.column<number>(
    'SELECT mail FROM placed WHERE topic IN (SELECT value FROM json_each(?)) ORDER BY mail',
    listOf(topics),
  );
