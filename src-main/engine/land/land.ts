import type { ObjectStore } from '../git/object-store';
import { type Head, type RefUpdate, branchName, isHeadAt, updateRefs } from '../git/refs';
import type { Repository } from '../git/repository';
import { GitKilled } from '../git/runner';
import type { ObjectId } from '../objects/object';
import { type Hint, Problem, asProblem } from '../problem';
import { type Checkout, checkOut } from './checkout';
import * as journal from './journal';
import type { KeptListener } from './kept';
import { describeLeftLock, holdsIndexLock, lockIndex, removeRefLocks } from './locks';
import { type Settlement, finish, settle } from './settle';
import { noteWriter, outwaitWriter } from './writer';

/** One change of the branch, index and work tree, which happens wholly or not at all. */
export interface Landing {
  /** HEAD as it was when the landing was planned. */
  head: Head;
  checkout?: Checkout;
  /** Without a commit, the branch becomes unborn. */
  moveBranch?: { to: ObjectId | undefined };
  otherRefs?: RefUpdate[];
  reflog?: string;
  bookkeeping?: journal.Bookkeeping;
}

const PUT_IN_ORDER: Hint = {
  terminal: 'When that is mended, run "patchdesk am --abort" to put the repository in order.',
  window: 'When that is mended, press “Put it in order”.',
};

const ending = new AbortController();
const underWay = new Set<Promise<unknown>>();

/** For a process that is told to end. No landing starts after this, and those under way are finished or taken back. */
export async function endLandings(): Promise<void> {
  ending.abort();
  await Promise.allSettled(underWay);
}

function whileNotEnding<T>(work: () => Promise<T>): Promise<T> {
  if (ending.signal.aborted) return Promise.reject(new Problem('cancelled', 'cancelled'));
  const working = work().finally(() => underWay.delete(working));
  underWay.add(working);
  return working;
}

/** Stores the new objects, and lands. It refuses if work of the user's is in the way. */
export async function land(store: ObjectStore, landing: Landing): Promise<void> {
  await store.flush();
  await whileNotEnding(() => landJournalled(store, landing));
}

async function landJournalled(store: ObjectStore, landing: Landing): Promise<void> {
  const { repository } = store;
  const { head, checkout, moveBranch, otherRefs = [], reflog = 'am', bookkeeping = {} } = landing;
  const moves = moveBranch && moveBranch.to !== head.commit;
  const refs = moves
    ? [{ ref: head.ref, to: moveBranch.to, expected: head.commit ?? null }, ...otherRefs]
    : otherRefs;
  const entry = journal.openJournal(repository, { refs, bookkeeping });
  const onKept = checkout?.keeping.onKept;
  const running = { signal: ending.signal, onStart: (pid: number) => noteWriter(repository, entry, pid) };
  try {
    try {
      lockIndex(repository);
      await requireHeadAt(repository, head);
      if (checkout) await checkOut(store, entry, head, checkout, running);
      journal.updateJournal(repository, Object.assign(entry, { phase: 'refs' }));
      if (refs.length > 0) await updateRefs(repository, refs, reflog, running);
    } catch (error) {
      return await settleAfter(error, repository, entry, onKept);
    }
    // With the lock deleted meanwhile, the index may no longer be the one that was copied.
    if (holdsIndexLock(repository, entry)) await finish(repository, entry);
    else await settle(repository, entry, { onKept });
  } finally {
    journal.releaseJournal(entry);
  }
}

async function requireHeadAt(repository: Repository, planned: Head): Promise<void> {
  if (await isHeadAt(repository, planned)) return;
  throw new Problem(
    'moved',
    `${branchName(planned.ref)} moved, or another branch was checked out, while the patches were being prepared`,
    ['Nothing was changed. Try again.'],
  );
}

/** Throws the first cause, unless the landing had happened by then. */
async function settleAfter(
  failure: unknown,
  repository: Repository,
  entry: journal.JournalEntry,
  onKept: KeptListener | undefined,
): Promise<void> {
  const hints: Hint[] = [];
  try {
    if (failure instanceof GitKilled && entry.phase === 'refs')
      hints.push(...removeRefLocks(repository, entry).map(describeLeftLock));
    if ((await settle(repository, entry, { onKept })) === 'finished') return;
  } catch (error) {
    hints.push(`Taking it back failed too: ${asProblem(error).message}`, PUT_IN_ORDER);
  }
  if (hints.length === 0) throw failure;
  const cause = asProblem(failure);
  throw new Problem(cause.kind, cause.message, [...cause.hints, ...hints]);
}

const RECOVERY_WORDS: Record<Settlement, string> = {
  finished: 'The interrupted step had already happened, and is now complete.',
  'taken-back': 'The interrupted step was taken back.',
  left: 'HEAD has moved since the interrupted step, so the files were left as they are.',
};

/** Finishes or takes back a landing whose process is gone. Returns what to tell the user, which is nothing if there is none. */
export async function recoverLanding(repository: Repository, onKept?: KeptListener): Promise<string[]> {
  const entry = journal.readJournal(repository);
  if (!entry) return [];
  if (journal.isRunning(entry)) throw journal.runningElsewhere(entry);
  await outwaitWriter(repository, entry);
  return whileNotEnding(async () => {
    const leftLocks = entry.phase === 'refs' ? removeRefLocks(repository, entry) : [];
    const settlement = await settle(repository, entry, {
      isRecovery: true,
      onKept,
    });
    return [RECOVERY_WORDS[settlement], ...leftLocks.map(describeLeftLock)];
  });
}
