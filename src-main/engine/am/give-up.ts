/** Skip, Abort and Quit. What the first two throw away is kept first. */
import { firstLine } from '../bytes';
import { statIfPresent } from '../files';
import { withObjectStore } from '../git/object-store';
import { type Head, readHead, resolveCommit, treeOf } from '../git/refs';
import type { Repository } from '../git/repository';
import { rerere } from '../git/rerere';
import type { Checkout } from '../land/checkout';
import { unfinishedLanding } from '../land/journal';
import type { Keeping, KeptListener } from '../land/kept';
import { land, recoverLanding } from '../land/land';
import { otherOperation } from '../land/obstacles';
import { letterId } from '../mail/letter';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import { applyWaiting } from './actions';
import type { AmHost, AmResult } from './host';
import { catchUp, readProgress } from './progress';
import { Session } from './session';
import { notStopped, stoppedSession } from './stopped';

/** `action` is what is being done at the stopped mail. */
export function keepingAt(session: Session, action: string, onKept?: KeptListener): Keeping {
  const letter = session.damage ? undefined : session.letter(session.next);
  const subject = firstLine(session.read('final-commit') ?? '');
  return {
    occasion: subject ? `${action} at "${subject}"` : action,
    mailId: letter && letterId(letter),
    onKept,
  };
}

export const writtenByStop = (session: Session): Set<ObjectId> => new Set(readProgress(session)?.written);

export async function skipAm(repository: Repository, options: AmOptions, host: AmHost): Promise<AmResult> {
  const session = stoppedSession(repository);
  await catchUp(repository, session, options);
  const head = await readHead(repository);
  const checkout: Checkout = {
    to: head.tree,
    givesUp: { reproducible: writtenByStop(session) },
    keeping: keepingAt(session, 'Skip', host.onKept),
  };
  await rerere(repository, ['clear']);
  await withObjectStore(repository, (store) =>
    land(store, {
      head,
      // Changes that were staged before the run began are the user's own, not this patch's.
      checkout: session.metDirtyIndex ? undefined : checkout,
      bookkeeping: { advanceSession: { next: Math.min(session.next, session.last) + 1, head: head.commit } },
    }),
  );
  return applyWaiting(repository, session, options, host);
}

/** Puts the branch back where the run began. Also puts right a landing that was killed. */
export async function abortAm(repository: Repository, host: Pick<AmHost, 'warn' | 'onKept'>): Promise<void> {
  const recovery = await recoverLanding(repository, host.onKept);
  for (const line of recovery) host.warn(line);
  const session = new Session(repository);
  if (!session.exists) return recovery.length > 0 ? undefined : removeStrayFolder(repository, session);

  const head = await readHead(repository);
  if (session.metDirtyIndex) return session.remove();
  if (!session.isAt(head.commit)) {
    host.warn(
      "warning: You seem to have moved HEAD since the last 'am' failure.\nNot rewinding to ORIG_HEAD",
    );
    return session.remove();
  }
  const start = await abortTarget(repository, session);
  const checkout: Checkout = {
    to: await treeOf(repository, start),
    givesUp: {
      reproducible: writtenByStop(session),
      commitsAfter: (await dropsOnlyMails(session, head, start)) ? undefined : { base: start },
    },
    keeping: keepingAt(session, 'Abort', host.onKept),
  };
  await rerere(repository, ['clear']);
  await withObjectStore(repository, (store) =>
    land(store, {
      head,
      checkout,
      moveBranch: { to: start },
      reflog: 'am --abort',
      bookkeeping: { endSession: true },
    }),
  );
}

async function dropsOnlyMails(session: Session, head: Head, target: ObjectId | undefined): Promise<boolean> {
  const progress = readProgress(session);
  return progress?.plain === true && progress.tip === head.commit && target === (await session.start());
}

/** ORIG_HEAD, as for git. If that has been deleted, git would delete the branch; we fall back on our own record. */
export async function abortTarget(repository: Repository, session: Session): Promise<ObjectId | undefined> {
  return (await resolveCommit(repository, 'ORIG_HEAD')) ?? session.start();
}

/** Ends the run, and leaves the branch, the index and the work tree as they are. */
export async function quitAm(repository: Repository): Promise<void> {
  const session = new Session(repository);
  if (!session.exists) return removeStrayFolder(repository, session);
  const unfinished = unfinishedLanding(repository);
  if (unfinished) throw unfinished;
  await rerere(repository, ['clear']);
  session.remove();
}

function removeStrayFolder(repository: Repository, session: Session): void {
  const refusal = otherOperation(repository) ?? (statIfPresent(session.folder) ? undefined : notStopped());
  if (refusal) throw refusal;
  session.remove();
}
