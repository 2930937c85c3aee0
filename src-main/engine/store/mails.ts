/** Mail is stored once, as it came, and never changed. */
import type { ByteString } from '../bytes';
import { type Letter, letterId } from '../mail/letter';
import { type Described, describeLetter, entryToJson } from '../queue/entry';
import { patchClues } from '../queue/likeness';
import { tiesOf } from '../queue/ties';
import { Damage, listOf } from './database';
import { type Dictionary, pack, unpack } from './packing';
import type { Store } from './store';

type Details = Omit<Letter, 'id' | 'raw' | 'original'>;

export interface StoredLetter {
  letter: Letter;
  /** When it was first added, in seconds. */
  added: number;
}

/** A letter after all the work that needs no lock. */
export interface Prepared extends StoredLetter {
  id: string;
  /** Absent if the store has it. */
  content?: { described: Described; original: Buffer; raw: Buffer | null; dictionary?: Dictionary };
}

/** Any ID that a copy of the mail has had, or the ID of its topic, leads to it. */
export const rowNamed = ({ db }: Store, name: string): number | undefined =>
  db.value<number>('SELECT mail FROM names WHERE name = ?', name);

export const idNamed = ({ db }: Store, name: string): string | undefined =>
  db.value<string>('SELECT id FROM names JOIN mails ON row = mail WHERE name = ?', name);

function contentOf(
  { letter, added }: StoredLetter,
  dictionary?: Dictionary,
): NonNullable<Prepared['content']> {
  return {
    described: describeLetter(letter, added),
    dictionary,
    original: pack(letter.original, dictionary?.bytes),
    raw: letter.raw === letter.original ? null : pack(letter.raw, dictionary?.bytes),
  };
}

export function prepare(store: Store, stored: StoredLetter, dictionary?: Dictionary): Prepared {
  const id = letterId(stored.letter);
  return {
    ...stored,
    id,
    content:
      rowNamed(store, id) === undefined
        ? contentOf({ ...stored, letter: { ...stored.letter, id } }, dictionary)
        : undefined,
  };
}

/** Call it in a transaction. */
export function insertMail(store: Store, prepared: Prepared): { row: number; isNew: boolean } {
  const { db } = store;
  const { id, letter, added } = prepared;
  const known = rowNamed(store, id);
  if (known !== undefined) return { row: known, isNew: false };
  const { described, original, raw, dictionary } = prepared.content ?? contentOf(prepared);
  const { identity } = described.entry;
  const copied = rowNamed(store, identity);
  const { source, notes, exactMessage, carrierId, batch, bare } = letter;
  const details: Details = { source, notes, exactMessage, carrierId, batch, bare };
  const row =
    copied ??
    db.insert(
      'INSERT INTO mails (id, added, dictionary, details, original, raw) VALUES (?, ?, ?, ?, ?, ?)',
      id,
      added,
      dictionary?.id ?? null,
      JSON.stringify(details),
      original,
      raw,
    );
  db.run('INSERT OR IGNORE INTO names VALUES (?, ?), (?, ?)', id, row, identity, row);
  if (copied !== undefined) return { row, isNew: false };
  if (dictionary && !db.value('SELECT 1 FROM dictionaries WHERE id = ?', dictionary.id))
    db.run('INSERT INTO dictionaries VALUES (?, ?)', dictionary.id, dictionary.bytes);
  indexMail(store, row, described);
  return { row, isNew: true };
}

export function indexMail({ db }: Store, row: number, { entry, print, words }: Described): void {
  db.run('INSERT INTO entries VALUES (?, ?)', row, entryToJson(entry));
  db.run('INSERT INTO words (rowid, text) VALUES (?, ?)', row, words);
  for (const tie of tiesOf(entry)) db.run('INSERT INTO ties VALUES (?, ?)', tie, row);
  db.run('INSERT INTO ungrouped VALUES (?)', row);
  if (!print) return;
  db.run('INSERT INTO patches VALUES (?, ?, ?, ?)', row, entry.id, print.time, JSON.stringify(print));
  for (const clue of patchClues(print)) db.run('INSERT INTO patch_clues VALUES (?, ?)', clue, row);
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
