import * as fs from 'node:fs';
import { join } from 'node:path';
import { readIfPresent, removeIfPresent, renameOver, statIfPresent } from '../files';
import { dropConflicts, switchTrees, takeBackCheckout } from '../git/checkout';
import { type IndexEntry, writeIndexEntries } from '../git/index-file';
import { type Head, type RefUpdate, branchName, isHeadAt, resolveCommit, updateRefs } from '../git/refs';
import type { Repository } from '../git/repository';
import type { Git } from '../git/runner';
import type { ObjectId } from '../objects/object';
import { Problem, asProblem } from '../problem';
import { forgetApply, rememberApply } from './apply-log';
import * as journal from './journal';
import { Session } from '../am/session';

/** One change of the branch, index and work tree, which happens wholly or not at all. */
export interface Landing {
  /** HEAD as it was when the landing was planned. */
  head: Head;
  /** `from: 'index'` gives up whatever is staged or in conflict. `stages` become unmerged entries. */
  checkout?: { from: 'head' | 'index'; to: ObjectId; stages?: IndexEntry[] };
  /** Without a commit, the branch becomes unborn. */
  moveBranch?: { to: ObjectId | undefined };
  otherRefs?: RefUpdate[];
  reflog: string;
  bookkeeping?: journal.Bookkeeping;
}

const indexLock = ({ indexFile }: Repository): string => `${indexFile}.lock`;
const privateIndex = ({ indexFile }: Repository): string => `${indexFile}.patchdesk`;

/** The objects must be stored already. */
export async function land(repository: Repository, landing: Landing): Promise<void> {
  const { head, moveBranch, otherRefs = [], bookkeeping = {} } = landing;
  const moves = moveBranch && moveBranch.to !== head.commit;
  const refs = moves
    ? [{ ref: head.ref, to: moveBranch.to, expected: head.commit ?? null }, ...otherRefs]
    : otherRefs;
  const entry = journal.openJournal(repository, { refs, bookkeeping });
  try {
    try {
      lockIndex(repository);
      await requireHeadAt(repository, head);
      if (landing.checkout) await checkOut(repository, entry, head, landing.checkout);
      journal.updateJournal(repository, Object.assign(entry, { phase: 'refs' }));
      if (refs.length > 0) await updateRefs(repository, refs, landing.reflog);
    } catch (error) {
      if ((await settleAfter(error, repository, entry)) === 'taken-back') throw error;
      return;
    }
    finish(repository, entry);
  } finally {
    journal.releaseJournal(entry);
  }
}

/** Finishes or takes back a landing whose process is gone, if there is one. */
export async function recoverLanding(repository: Repository): Promise<'finished' | 'taken-back' | undefined> {
  const entry = journal.readJournal(repository);
  if (!entry) return undefined;
  if (journal.isRunning(entry)) throw journal.runningElsewhere(entry);
  if (entry.phase === 'refs') removeRefLocks(repository, entry);
  return settle(repository, entry);
}

function lockIndex(repository: Repository): void {
  if (journal.claimName(journal.journalPath(repository), indexLock(repository))) return;
  throw new Problem('locked', `${indexLock(repository)} exists, so another git process seems to be running`, [
    'Wait for it to end. If none is running, delete that file and try again.',
  ]);
}

function holdsIndexLock(repository: Repository, { token }: journal.JournalEntry): boolean {
  return readIfPresent(indexLock(repository))?.includes(token) ?? false;
}

async function requireHeadAt(repository: Repository, planned: Head): Promise<void> {
  if (await isHeadAt(repository, planned)) return;
  throw new Problem(
    'moved',
    `${branchName(planned.ref)} moved, or another branch was checked out, while the patches were being prepared`,
    ['Nothing was changed. Try again.'],
  );
}

/** git works on a private index, so the real one stays as it was until the branch has moved. */
async function checkOut(
  repository: Repository,
  entry: journal.JournalEntry,
  head: Head,
  checkout: NonNullable<Landing['checkout']>,
): Promise<void> {
  const git = copyIndex(repository);
  const { to, stages = [] } = checkout;
  const from = checkout.from === 'index' ? await dropConflicts(git, head.tree) : head.tree;
  journal.updateJournal(repository, Object.assign(entry, { phase: 'checkout', checkout: { from, to } }));
  await switchTrees(git, from, to);
  if (stages.length > 0) await writeIndexEntries(git, repository.algorithm, stages);
}

function copyIndex(repository: Repository): Git {
  const copy = privateIndex(repository);
  removePrivateIndex(repository);
  const stat = statIfPresent(repository.indexFile);
  if (stat) {
    journal.claimName(repository.indexFile, copy);
    // git distrusts entries that are as new as the index, so a copy must not look newer.
    if (fs.statSync(copy).ino !== stat.ino) fs.utimesSync(copy, stat.atime, stat.mtime);
  }
  return repository.git.with({ GIT_INDEX_FILE: copy });
}

function removePrivateIndex(repository: Repository): void {
  removeIfPresent(`${privateIndex(repository)}.lock`);
  removeIfPresent(privateIndex(repository));
}

async function settleAfter(
  failure: unknown,
  repository: Repository,
  entry: journal.JournalEntry,
): Promise<'finished' | 'taken-back'> {
  try {
    return await settle(repository, entry);
  } catch {
    const { kind, message, hints } = asProblem(failure);
    throw new Problem(kind, message, [
      ...hints,
      {
        terminal: 'When that is mended, run "patchdesk am --abort" to put the repository in order.',
        window: 'When that is mended, press “Put it in order”.',
      },
    ]);
  }
}

/** The move of the branch is the moment at which a landing happens. */
async function settle(
  repository: Repository,
  entry: journal.JournalEntry,
): Promise<'finished' | 'taken-back'> {
  const [decisive] = entry.refs;
  const current = decisive && (await resolveCommit(repository, decisive.ref));
  // If the lock was deleted by hand, the index may have changed since, and ours must not replace it.
  const locked = holdsIndexLock(repository, entry);
  if (entry.phase === 'refs' && current === decisive?.to) {
    if (!locked && entry.checkout && statIfPresent(privateIndex(repository))) {
      removePrivateIndex(repository);
      await repository.git.run(['read-tree', '-m', '-i', entry.checkout.from, entry.checkout.to]);
    }
    finish(repository, entry);
    return 'finished';
  }
  const movedOn = !locked && decisive?.expected !== undefined && current !== (decisive.expected ?? undefined);
  if (entry.checkout && !movedOn) await takeBackCheckout(repository, entry.checkout.from, entry.checkout.to);
  close(repository, entry);
  return 'taken-back';
}

function finish(repository: Repository, entry: journal.JournalEntry): void {
  if (entry.checkout && statIfPresent(privateIndex(repository)))
    renameOver(privateIndex(repository), repository.indexFile);
  const { advanceSession, endSession, remember, forget } = entry.bookkeeping;
  const session = new Session(repository);
  if (advanceSession && session.exists) session.advanceTo(advanceSession.next, advanceSession.head);
  if (endSession) session.remove();
  if (remember) rememberApply(repository, remember);
  if (forget) forgetApply(repository, forget);
  close(repository, entry);
}

function close(repository: Repository, entry: journal.JournalEntry): void {
  removePrivateIndex(repository);
  if (holdsIndexLock(repository, entry)) removeIfPresent(indexLock(repository));
  removeIfPresent(journal.journalPath(repository));
}

/** A lock is ours if we were moving that ref, and it is no older than our landing. */
function removeRefLocks({ gitDir, commonDir }: Repository, { refs, owner }: journal.JournalEntry): void {
  if (refs.length === 0) return;
  const names = [
    ...refs.map(({ ref }) => ref),
    'HEAD',
    'reftable/tables.list',
    ...(refs.some(({ to }) => !to) ? ['packed-refs'] : []),
  ];
  const locks = names.flatMap((name) =>
    (name.endsWith('HEAD') ? [gitDir] : [gitDir, commonDir]).map((folder) => join(folder, `${name}.lock`)),
  );
  for (const lock of locks) {
    // File times can be as coarse as two seconds.
    if ((statIfPresent(lock)?.mtimeMs ?? 0) > owner.startedAt - 2000) removeIfPresent(lock);
  }
}
