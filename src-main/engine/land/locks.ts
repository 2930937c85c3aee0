/** The index lock that a landing holds, the private index behind it, and the ref locks that its git may leave. */
import * as fs from 'node:fs';
import { join } from 'node:path';
import { claimName, readIfPresent, removeIfPresent, renameOver, statIfPresent } from '../files';
import { onIndexCopy } from '../git/index-file';
import type { Repository } from '../git/repository';
import type { Git } from '../git/runner';
import { Problem } from '../problem';
import { type JournalEntry, journalPath } from './journal';

// File times can be this coarse.
const CLOCK_SLACK_MILLISECONDS = 2000;

const indexLock = ({ indexFile }: Repository): string => `${indexFile}.lock`;
export const privateIndex = ({ indexFile }: Repository): string => `${indexFile}.patchdesk`;

const indexIsLocked = (repository: Repository): Problem =>
  new Problem('locked', `${indexLock(repository)} exists, so another git process seems to be running`, [
    'Wait for it to end. If none is running, delete that file and try again.',
  ]);

/** The lock is a second name of the journal, so its token proves whose it is. */
export function lockIndex(repository: Repository): void {
  if (!claimName(journalPath(repository), indexLock(repository))) throw indexIsLocked(repository);
}

export const holdsIndexLock = (repository: Repository, { token }: JournalEntry): boolean =>
  readIfPresent(indexLock(repository))?.includes(token) ?? false;

export function requireIndexUnlocked(repository: Repository): void {
  if (statIfPresent(indexLock(repository))) throw indexIsLocked(repository);
}

export function unlockIndex(repository: Repository, entry: JournalEntry): void {
  removePrivateIndex(repository);
  if (holdsIndexLock(repository, entry)) removeIfPresent(indexLock(repository));
}

/** git works on a private index, so the real one stays as it was until the branch has moved. */
export function copyIndex(repository: Repository): Git {
  const copy = privateIndex(repository);
  removePrivateIndex(repository);
  const stat = statIfPresent(repository.indexFile);
  if (stat) {
    claimName(repository.indexFile, copy);
    // git distrusts entries that are as new as the index, so a copy must not look newer.
    if (fs.statSync(copy).ino !== stat.ino) fs.utimesSync(copy, stat.atime, stat.mtime);
  }
  return onIndexCopy(repository.git, copy);
}

export const hasPrivateIndex = (repository: Repository): boolean =>
  statIfPresent(privateIndex(repository)) !== undefined;

export const installPrivateIndex = (repository: Repository): void =>
  renameOver(privateIndex(repository), repository.indexFile);

function removePrivateIndex(repository: Repository): void {
  removeIfPresent(`${privateIndex(repository)}.lock`);
  removeIfPresent(privateIndex(repository));
}

/**
 * Removes the locks that a killed `update-ref` of ours has left: those that hold the very commit that it was writing,
 * and HEAD's empty one beside such a lock of the branch. Returns those that may be another process's.
 */
export function removeRefLocks({ gitDir, commonDir }: Repository, { refs, owner }: JournalEntry): string[] {
  const lockOf = (ref: string): string =>
    join(ref.endsWith('HEAD') && !ref.includes('/') ? gitDir : commonDir, `${ref}.lock`);
  const holds = (lock: string, content: string): boolean =>
    readIfPresent(lock)?.toString() === content &&
    (statIfPresent(lock)?.mtimeMs ?? 0) > owner.startedAt - CLOCK_SLACK_MILLISECONDS;

  const proven = refs.filter(({ ref, to }) => to && holds(lockOf(ref), `${to}\n`)).map(({ ref }) => ref);
  if (proven.some((ref) => ref.startsWith('refs/heads/')) && holds(lockOf('HEAD'), ''))
    proven.unshift('HEAD');
  for (const ref of proven) removeIfPresent(lockOf(ref));

  if (refs.length === 0) return [];
  const others = [...refs.map(({ ref }) => ref), 'HEAD', 'packed-refs', 'reftable/tables.list'].map(lockOf);
  return [...new Set([...others, join(gitDir, 'reftable/tables.list.lock')])].filter((lock) =>
    statIfPresent(lock),
  );
}

export const describeLeftLock = (lock: string): string =>
  `${lock} was left, since it may be another git's. If none is running, delete it.`;
