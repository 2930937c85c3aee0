/** Ends a landing, however far it came: it is finished if its ref has moved, and taken back otherwise. */
import { removeIfPresent } from '../files';
import { AmState } from '../git/am-state';
import { refreshIndex } from '../git/index-file';
import { type ObjectStore, withObjectStore } from '../git/object-store';
import { type Head, readHead, resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { readStatus, stagedPaths } from '../git/status';
import { forgetApply, rememberApply } from './apply-log';
import { type JournalEntry, journalPath } from './journal';
import { type KeptListener, keepWork } from './kept';
import * as locks from './locks';
import { type LandingRecord, dropBackups, readRecord, removeRecord } from './record';
import { type Before, inferredFrom, takeBack } from './take-back';
import { forgetWriter } from './writer';

/** `left` means that the user has moved on, so that there was nothing of ours to take back. */
export type Settlement = 'finished' | 'taken-back' | 'left';

/** In a recovery the user may have worked since. */
export async function settle(
  repository: Repository,
  entry: JournalEntry,
  { isRecovery, onKept }: { isRecovery?: boolean; onKept?: KeptListener },
): Promise<Settlement> {
  if (entry.phase === 'preparing') {
    close(repository, entry);
    return 'taken-back';
  }
  const record = readRecord(repository, entry.token);
  const [decisive] = entry.refs;
  const [head, current] = await Promise.all([
    readHead(repository),
    decisive && resolveCommit(repository, decisive.ref),
  ]);
  // If the lock was deleted by hand, the index and the branch may have changed since.
  const locked = locks.holdsIndexLock(repository, entry);
  if (!locked && entry.checkout) locks.requireIndexUnlocked(repository);

  if (entry.phase === 'refs' && current === decisive?.to) {
    const movedBranch = decisive?.expected !== undefined;
    const isThere = movedBranch ? head.ref === decisive.ref : isWhereItBegan(head, entry, record);
    if (!locked && isThere && entry.checkout && locks.hasPrivateIndex(repository))
      await repository.git.run(['read-tree', '-m', '-i', entry.checkout.from, entry.checkout.to]);
    await finish(repository, entry, isThere);
    return 'finished';
  }

  const { checkout } = entry;
  const isOurs = locked || isWhereItBegan(head, entry, record);
  if (checkout && isOurs) {
    await withObjectStore(repository, async (store) => {
      const before = record ?? (await inferredFrom(store, checkout.from, checkout.to));
      const touched = locked ? before : await withoutStagedSince(store, before, checkout.from);
      await takeBack(store, touched, async (removed) => {
        // A file that is cut short may as well have been shortened by the user.
        const files = removed
          .filter(({ likeness }) => !locked || likeness !== 'whole')
          .map(({ file }) => file);
        // Straight after a failure the disk may be full, and nobody has had time to shorten anything.
        if (!isRecovery && removed.every(({ likeness }) => likeness !== 'unknown')) return;
        const keeping = { occasion: 'Taking back an interrupted apply', onKept };
        await keepWork(repository, { head: head.commit, base: head.commit, files }, keeping);
      });
    });
  }
  close(repository, entry);
  // The files have had a second name, which makes them look touched.
  if (checkout && isOurs) await refreshIndex(repository.git).catch(() => undefined);
  return isOurs ? 'taken-back' : 'left';
}

function isWhereItBegan(
  head: Head,
  { refs: [decisive], checkout }: JournalEntry,
  record?: LandingRecord,
): boolean {
  if (record) return head.ref === record.head.ref && head.commit === record.head.commit;
  if (decisive?.expected === undefined) return !checkout || head.tree === checkout.from;
  return head.ref === decisive.ref && head.commit === (decisive.expected ?? undefined);
}

async function withoutStagedSince(
  { repository }: ObjectStore,
  before: Before,
  from: string,
): Promise<Before> {
  const [staged, status] = await Promise.all([stagedPaths(repository, from), readStatus(repository)]);
  const [changed, stillUnmerged] = [new Set(staged), new Set(status.unmerged)];
  const paths = before.paths.filter(({ path, unmerged }) =>
    unmerged ? stillUnmerged.has(path) : !changed.has(path),
  );
  return { ...before, paths };
}

/** Every step can be done twice. A stopped run is moved on only if HEAD `isThere` where the landing put it. */
export async function finish(repository: Repository, entry: JournalEntry, isThere = true): Promise<void> {
  if (entry.checkout && locks.holdsIndexLock(repository, entry) && locks.hasPrivateIndex(repository))
    locks.installPrivateIndex(repository);
  const { advanceSession, endSession, remember, forget } = entry.bookkeeping;
  const state = new AmState(repository);
  if (advanceSession && isThere && state.exists) state.advanceTo(advanceSession.next, advanceSession.head);
  if (endSession) state.remove();
  if (remember) rememberApply(repository, remember);
  if (forget) forgetApply(repository, forget);
  await dropBackups(repository);
  close(repository, entry);
}

function close(repository: Repository, entry: JournalEntry): void {
  locks.unlockIndex(repository, entry);
  forgetWriter(repository);
  removeIfPresent(journalPath(repository));
  removeRecord(repository);
}
