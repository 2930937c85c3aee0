import { randomBytes } from 'node:crypto';
import { hostname, uptime } from 'node:os';
import { claimName, readIfPresent, removeIfPresent } from '../files';
import type { RefUpdate } from '../git/refs';
import { type Repository, durablyIn, ownPath } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { Problem, errorCode } from '../problem';
import { type StoredFormat, readStored, writeStored } from '../stored';
import type { FinishedApply } from './apply-log';

/** What is left to note once a landing has happened. Doing it twice does no harm. */
export interface Bookkeeping {
  advanceSession?: { next: number; head?: ObjectId };
  endSession?: boolean;
  remember?: FinishedApply;
  forget?: FinishedApply;
}

/** All that is needed to finish or take back a landing whose process is gone. */
export interface JournalEntry {
  /** Also stands in the `index.lock` that this landing took. */
  token: string;
  owner: { pid: number; host: string; startedAt: number };
  /** `refs` means that the checkout is complete and the refs are being moved. */
  phase: 'preparing' | 'checkout' | 'refs';
  checkout?: { from: ObjectId; to: ObjectId };
  /** The first is the one whose value says whether the landing has happened. */
  refs: RefUpdate[];
  bookkeeping: Bookkeeping;
}

const JOURNAL_FORMAT: StoredFormat<JournalEntry> = {
  version: 1,
  isValid: (fields): fields is Record<string, unknown> & JournalEntry =>
    typeof fields.token === 'string' &&
    typeof fields.phase === 'string' &&
    Array.isArray(fields.refs) &&
    fields.owner instanceof Object &&
    fields.bookkeeping instanceof Object,
};

const runningHere = new Set<string>();

export const journalPath = (repository: Repository): string => ownPath(repository, 'journal.json');

export const readJournal = (repository: Repository): JournalEntry | undefined =>
  readStored(journalPath(repository), JOURNAL_FORMAT);

export function updateJournal(repository: Repository, entry: JournalEntry): void {
  writeStored(journalPath(repository), JOURNAL_FORMAT, entry, durablyIn(repository));
}

/** Only one landing at a time can hold the journal. Call `releaseJournal` when its work ends, however it does. */
export function openJournal(
  repository: Repository,
  work: Pick<JournalEntry, 'refs' | 'bookkeeping'>,
): JournalEntry {
  const token = randomBytes(16).toString('hex');
  const owner = { pid: process.pid, host: hostname(), startedAt: Date.now() };
  const entry: JournalEntry = { ...work, token, owner, phase: 'preparing' };
  const draft = `${journalPath(repository)}.${token}`;
  writeStored(draft, JOURNAL_FORMAT, entry, durablyIn(repository));
  const claimed = claimName(draft, journalPath(repository));
  removeIfPresent(draft);
  if (!claimed)
    throw (
      unfinishedLanding(repository) ??
      new Problem('busy', 'another patchdesk has just changed this repository')
    );
  runningHere.add(token);
  return entry;
}

export function releaseJournal({ token }: JournalEntry): void {
  runningHere.delete(token);
}

export function isRunning({ token, owner }: JournalEntry): boolean {
  return owner.pid === process.pid ? runningHere.has(token) : isAlive(owner);
}

export function isAlive(owner: JournalEntry['owner']): boolean {
  // After a restart of the machine, the number belongs to some other process.
  if (owner.host === hostname() && owner.startedAt < Date.now() - uptime() * 1000 - 5000) return false;
  try {
    process.kill(owner.pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
  // A killed process keeps its number until its parent has noticed.
  return !readIfPresent(`/proc/${owner.pid}/stat`)?.includes(') Z ');
}

export function unfinishedLanding(repository: Repository): Problem | undefined {
  const entry = readJournal(repository);
  if (!entry) return undefined;
  if (isRunning(entry)) return runningElsewhere(entry);
  return new Problem('interrupted', 'an earlier apply was interrupted while it was writing', [
    {
      terminal: 'Run "patchdesk am --abort" to put the repository in order. Your other edits are kept.',
      window: 'Press “Put it in order”. Your other edits are kept.',
    },
  ]);
}

export const runningElsewhere = (entry: JournalEntry): Problem =>
  new Problem('busy', `another patchdesk (process ${entry.owner.pid}) is changing this repository`, [
    'Wait until it has finished.',
  ]);
