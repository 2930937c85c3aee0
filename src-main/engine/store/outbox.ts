/** Mail that is to go out. A batch is sent in order, by one program at a time, and each step is on the disk before the next. */
import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import type { Facts } from '../../../shared/facts';
import type { MailState } from '../../../shared/outbox';
import type { ProblemView } from '../../../shared/problem';
import { toBuffer, toByteString } from '../bytes';
import { isAlive } from '../land/journal';
import { Problem } from '../problem';
import type { Prepared } from '../send/prepare';
import type { Overrides } from '../send/settings';
import { type Fact, mergeFact, saveFacts } from './facts';
import { idNamed } from './mails';
import type { Store } from './store';

export interface Batch {
  id: number;
  title: string;
  /** The flags that it was given, but never a password. */
  overrides: Overrides;
  /** By which the same files are known when they are sent again. */
  key?: string;
  /** When it goes by itself, in milliseconds. Without this it waits to be asked. */
  dueAt?: number;
  /** It waits until these commits are on that ref. */
  held?: { commits: string[]; ref: string };
  /** The branch that it was exported from, and as which version. */
  series?: { ref: string; version: number };
  problem?: ProblemView;
  failures?: number;
  owner?: { pid: number; host: string; startedAt: number; token: string };
}

export interface OutboxMail extends Prepared {
  row: number;
  state: MailState;
  /** The drafts that it was made of, and the facts that it set. Taking it back reverses both. */
  undo?: { removed: Fact[]; set: Record<string, string[]> };
}

/** A mail, with what changes in the user's work once it is in the outbox. A fact that is `undefined` goes. */
export type Posting = Prepared & { facts?: Record<string, Facts> };

const ownTokens = new Set<string>();

export const isBeingSent = ({ owner }: Batch): boolean =>
  owner !== undefined && (owner.pid === process.pid ? ownTokens.has(owner.token) : isAlive(owner));

export const batchesIn = ({ db }: Store): Batch[] =>
  db
    .all<{ id: number; details: string }>('SELECT id, details FROM batches ORDER BY id')
    .map(({ id, details }) => ({ ...db.parse<Batch>(details), id }));

export const batchAt = (store: Store, id: number): Batch | undefined =>
  batchesIn(store).find((batch) => batch.id === id);

export function mailsOfBatch({ db }: Store, batch: Batch): OutboxMail[] {
  const rows = db.all<{ row: number; state: MailState; details: string; content: Uint8Array }>(
    'SELECT row, state, details, content FROM outbox WHERE batch = ? ORDER BY row',
    batch.id,
  );
  return rows.map(({ row, state, details, content }) => ({
    ...db.parse<OutboxMail>(details),
    ...{ row, content: toByteString(Buffer.from(content)) },
    // Its sender died after the data had begun.
    state: state === 'sending' && !isBeingSent(batch) ? 'unknown' : state,
  }));
}

export function changeBatch(store: Store, id: number, change: Partial<Batch>): void {
  store.change(() =>
    store.db.run(
      'UPDATE batches SET details = ? WHERE id = ?',
      JSON.stringify({ ...batchAt(store, id), ...change }),
      id,
    ),
  );
}

export function saveMail(store: Store, { row, state, content, ...details }: OutboxMail): void {
  store.change(() =>
    store.db.run(
      'UPDATE outbox SET state = ?, details = ?, content = ? WHERE row = ?',
      state,
      JSON.stringify(details),
      toBuffer(content),
      row,
    ),
  );
}

function changeFacts(store: Store, changes: Record<string, Facts>): OutboxMail['undo'] {
  const removed = Object.entries(changes).flatMap(([mail, facts]) =>
    store.db
      .all<Fact>('SELECT * FROM facts WHERE mail = ? ORDER BY rowid', idNamed(store, mail) ?? mail)
      .filter(({ name }) => name in facts),
  );
  saveFacts(store, changes);
  const set = Object.entries(changes).map(
    ([mail, facts]) => [mail, Object.keys(facts).filter((name) => facts[name] !== undefined)] as const,
  );
  return { removed, set: Object.fromEntries(set) };
}

export function enqueue(store: Store, batch: Omit<Batch, 'id'>, mails: Posting[]): number {
  const overrides = Object.fromEntries(Object.entries(batch.overrides).filter(([key]) => key !== 'smtppass'));
  return store.change(() => {
    const id = store.db.insert(
      'INSERT INTO batches (details) VALUES (?)',
      JSON.stringify({ ...batch, overrides }),
    );
    for (const { content, facts, ...details } of mails) {
      const undo = facts && changeFacts(store, facts);
      store.db.run(
        "INSERT INTO outbox (batch, state, details, content) VALUES (?, 'waiting', ?, ?)",
        id,
        JSON.stringify({ ...details, undo }),
        toBuffer(content),
      );
    }
    return id;
  });
}

/** Call it in the transaction that changes the batch. */
export function requireIdle(store: Store, id: number): Batch {
  const batch = batchAt(store, id);
  if (!batch) throw new Problem('state', 'that mail has already gone');
  if (isBeingSent(batch)) throw new Problem('busy', `"${batch.title}" is being sent`);
  return batch;
}

export function forgetBatch(store: Store, id: number): void {
  store.change(() =>
    ['outbox WHERE batch', 'batches WHERE id'].forEach((rows) => store.db.run(`DELETE FROM ${rows} = ?`, id)),
  );
}

/** What has certainly not gone becomes a draft again. */
export function withdraw(store: Store, id: number): void {
  store.change(() => {
    for (const { state, undo } of mailsOfBatch(store, requireIdle(store, id))) {
      if (state !== 'waiting' || !undo) continue;
      const unset = Object.entries(undo.set).map(
        ([mail, names]) => [mail, Object.fromEntries(names.map((name) => [name, undefined]))] as const,
      );
      saveFacts(store, Object.fromEntries(unset));
      for (const fact of undo.removed) mergeFact(store, fact);
    }
    forgetBatch(store, id);
  });
}

/** Each batch stops being due before it is copied, so that a crash in between sends none twice. */
export function moveOutbox(from: Store, to: Store): void {
  for (const { id } of batchesIn(from)) {
    const [batch, release] = claim(from, id, () => true) ?? [];
    if (!batch || !release) continue;
    try {
      changeBatch(from, id, { dueAt: undefined });
      to.change(() => {
        const copy = to.db.insert(
          'INSERT INTO batches (details) VALUES (?)',
          JSON.stringify({ ...batch, owner: undefined }),
        );
        for (const { state, content, ...details } of mailsOfBatch(from, batch))
          to.db.run(
            'INSERT INTO outbox (batch, state, details, content) VALUES (?, ?, ?, ?)',
            copy,
            state,
            JSON.stringify(details),
            toBuffer(content),
          );
      });
      forgetBatch(from, id);
    } finally {
      release();
    }
  }
}

/** Gives the batch, and what ends our hold on it. `isWanted` sees it as it is now, whatever another program has just done. */
export function claim(
  store: Store,
  id: number,
  isWanted: (batch: Batch) => boolean,
): [Batch, () => void] | undefined {
  const owner = {
    pid: process.pid,
    host: hostname(),
    startedAt: Date.now(),
    token: randomBytes(8).toString('hex'),
  };
  const batch = store.change(() => {
    const found = batchAt(store, id);
    if (!found || isBeingSent(found) || !isWanted(found)) return undefined;
    store.db.run("UPDATE outbox SET state = 'unknown' WHERE batch = ? AND state = 'sending'", id);
    changeBatch(store, id, { owner });
    return { ...found, owner };
  });
  if (!batch) return undefined;
  ownTokens.add(owner.token);
  const release = (): void => {
    ownTokens.delete(owner.token);
    changeBatch(store, id, { owner: undefined });
  };
  return [batch, release];
}
