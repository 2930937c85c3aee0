/** What a user can do with am: start a run, and carry on or end a stopped one. */
import { someOf } from '../../../shared/words';
import { firstLine, toBuffer, toText } from '../bytes';
import { statIfPresent, writeAtomically } from '../files';
import { withObjectStore } from '../git/object-store';
import { type Head, readHead, resolveCommit, treeOf } from '../git/refs';
import { type Repository, requireWorkTree } from '../git/repository';
import { rerere } from '../git/rerere';
import { readStatus } from '../git/status';
import { diffTrees } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { Problem, orProblem } from '../problem';
import { finishedApplies } from '../land/apply-log';
import { Committer } from './commit';
import type { AmHost, AmResult } from './host';
import { unfinishedLanding } from '../land/journal';
import { land, recoverLanding } from '../land/land';
import { WorkTreeGuard, otherOperation } from '../land/obstacles';
import type { AmOptions } from '../plan/options';
import { type PatchMail, authorIdentity, readPatchMail, withPatch } from '../plan/patch-mail';
import { type Queue, Run } from './run';
import { Session } from './session';

/** Why no new run can start, whatever its mails are. */
export function whyNotStartable(repository: Repository): Problem | undefined {
  const unready = orProblem(() => {
    requireWorkTree(repository);
    // A log that cannot be added to must stop the run now, not after it has landed.
    finishedApplies(repository);
    return unfinishedLanding(repository) ?? otherOperation(repository);
  });
  if (unready) return unready;
  const session = new Session(repository);
  if (session.exists) {
    return new Problem('busy', `an earlier run is stopped: ${session.folder} still exists but mbox given.`, [
      {
        terminal: 'Carry it on with "patchdesk am --continue" or "--skip", or give it up with "--abort".',
        window: 'Carry it on with Continue or Skip, or give it up with Abort.',
      },
    ]);
  }
  if (!statIfPresent(session.folder)) return undefined;
  return new Problem('state', `Stray ${session.folder} directory found.`, [
    {
      terminal: 'Use "patchdesk am --abort" to remove it.',
      window: 'Delete that folder, or run "git am --abort", and check again.',
    },
  ]);
}

export async function startAm(
  repository: Repository,
  mails: PatchMail[],
  options: AmOptions,
  host: AmHost,
): Promise<AmResult> {
  const refusal = whyNotStartable(repository);
  if (refusal) throw refusal;
  return new Run(repository, options, host, { mails, next: 1 }).applyAll();
}

export function stoppedSession(repository: Repository): Session {
  const session = new Session(repository);
  const refusal =
    unfinishedLanding(repository) ??
    (session.exists ? undefined : (otherOperation(repository) ?? notStopped()));
  if (refusal) throw refusal;
  return session;
}

const notStopped = (): Problem =>
  new Problem('state', 'Resolve operation not in progress, we are not resuming.');

export function storedQueue(repository: Repository, session: Session, options: AmOptions): Queue {
  const { next, last } = session;
  const mails = Array.from({ length: last }, (_, index) => {
    const letter = index + 1 < next ? undefined : session.letter(index + 1);
    return letter && readPatchMail(letter, options, repository);
  });
  return { mails, next };
}

/** The stopped mail as it is stored now: the user may have edited its author or its patch. */
export function currentMail(
  repository: Repository,
  session: Session,
  options: AmOptions,
): PatchMail | undefined {
  const letter = session.letter(session.next);
  const mail = letter && readPatchMail(letter, options, repository);
  if (!mail || !session.hasCurrent) return mail;
  const { author, patch } = session.readCurrent();
  return patch === mail.info.patch ? { ...mail, author } : withPatch({ ...mail, author }, patch, options);
}

/** As in git, the options that are given on resuming hold for the current mail alone. */
export interface Resumption {
  stored: AmOptions;
  current: AmOptions;
}

export async function retryAm(repository: Repository, options: Resumption, host: AmHost): Promise<AmResult> {
  const session = stoppedSession(repository);
  await signOffLate(repository, session, options);
  const queue = storedQueue(repository, session, options.current);
  if (session.hasCurrent) {
    queue.storedMessage = session.readCurrent().message;
    queue.mails[queue.next - 1] = currentMail(repository, session, options.current);
  }
  const stop = await new Run(repository, options.current, host, queue).applyCurrent();
  return stop ?? applyWaiting(repository, session, options.stored, host);
}

const applyWaiting = (
  repository: Repository,
  session: Session,
  options: AmOptions,
  host: AmHost,
): Promise<AmResult> =>
  new Run(repository, options, host, storedQueue(repository, session, options)).applyAll();

async function signOffLate(
  repository: Repository,
  session: Session,
  { stored, current }: Resumption,
): Promise<void> {
  if (!session.hasCurrent || !current.signOff || stored.signOff) return;
  const committer = await Committer.create(repository, current);
  writeAtomically(
    session.path('final-commit'),
    toBuffer(committer.finalMessage(session.readCurrent().message)),
  );
}

/** Commits what the user has staged for the current mail, and goes on. */
export async function continueAm(
  repository: Repository,
  options: Resumption,
  host: AmHost,
  allowEmpty = false,
): Promise<AmResult> {
  const session = stoppedSession(repository);
  // The run never reached this mail, so there is nothing to have resolved.
  if (!session.hasCurrent) return retryAm(repository, options, host);
  const { author, message, patch } = session.readCurrent();
  const subject = firstLine(message);
  if (!options.current.quiet) host.say(`Applying: ${subject}`);

  const { staged, unmerged } = await readStatus(repository);
  const unresolved = (problem: Problem): AmResult => {
    const cause = patch === '' && staged.length === 0 ? 'empty' : 'unresolved';
    return { kind: 'stopped', cause, problem, number: session.next, total: session.last, subject };
  };
  if (unmerged.length > 0) {
    host.say('You still have unmerged paths in your index.', true);
    return unresolved(
      new Problem('state', `conflicts are left in ${someOf(unmerged.map(toText))}`, [
        'Mark each file as resolved with "git add", or with "git rm" to accept its deletion.',
      ]),
    );
  }
  if (staged.length === 0) {
    const recordsEmpty = allowEmpty && patch === '';
    host.say(
      recordsEmpty
        ? 'No changes - recorded it as an empty commit.'
        : "No changes - did you forget to use 'git add'?",
      true,
    );
    if (!recordsEmpty) {
      return unresolved(
        new Problem('state', 'nothing is staged for it', [
          'If the branch already has this change, skip the patch.',
        ]),
      );
    }
  }

  const resolved = {
    tree: await repository.git.line(['write-tree']),
    author: await authorIdentity(author, options.current, repository),
  };
  await signOffLate(repository, session, options);
  const queue = { mails: new Array<undefined>(session.last).fill(undefined), next: session.next };
  const stop = await new Run(repository, options.current, host, queue).applyCurrent(resolved);
  return stop ?? applyWaiting(repository, session, options.stored, host);
}

export async function skipAm(repository: Repository, options: AmOptions, host: AmHost): Promise<AmResult> {
  const session = stoppedSession(repository);
  const head = await readHead(repository);
  await rerere(repository, ['clear']);
  await land(repository, {
    head,
    // Changes that were staged before the run began are the user's own, not this patch's.
    checkout: session.metDirtyIndex ? undefined : { from: 'index', to: head.tree },
    reflog: '',
    bookkeeping: { advanceSession: { next: session.next + 1, head: head.commit } },
  });
  return applyWaiting(repository, session, options, host);
}

/** Puts the branch back where the run began. Also puts right a landing that was killed. */
export async function abortAm(repository: Repository, host: Pick<AmHost, 'warn'>): Promise<void> {
  const recovery = await recoverLanding(repository);
  if (recovery === 'finished') host.warn('The interrupted step had already happened, and is now complete.');
  if (recovery === 'taken-back') host.warn('The interrupted step was taken back.');
  const session = new Session(repository);
  if (!session.exists) return recovery ? undefined : removeStrayFolder(repository, session);

  const head = await readHead(repository);
  if (session.metDirtyIndex) return session.remove();
  if (!session.isAt(head.commit)) {
    host.warn(
      "warning: You seem to have moved HEAD since the last 'am' failure.\nNot rewinding to ORIG_HEAD",
    );
    return session.remove();
  }
  const start = await abortTarget(repository, session);
  const tree = await treeOf(repository, start);
  await requireNoUntrackedAt(repository, head, tree);
  await rerere(repository, ['clear']);
  await land(repository, {
    head,
    checkout: { from: 'index', to: tree },
    moveBranch: { to: start },
    reflog: 'am --abort',
    bookkeeping: { endSession: true },
  });
}

/** ORIG_HEAD, as for git. If that has been deleted, git would delete the branch; we fall back on our own record. */
export async function abortTarget(repository: Repository, session: Session): Promise<ObjectId | undefined> {
  return (await resolveCommit(repository, 'ORIG_HEAD')) ?? session.start();
}

async function requireNoUntrackedAt(repository: Repository, head: Head, tree: ObjectId): Promise<void> {
  const { staged } = await readStatus(repository);
  const obstacle = await withObjectStore(repository, async (store) => {
    const changes = (await diffTrees(store, head.tree, tree)).filter(({ path }) => !staged.includes(path));
    return new WorkTreeGuard(repository, store, head.tree, new Set()).obstacleTo(changes);
  });
  if (obstacle) throw obstacle;
}

/** Ends the run, and leaves the branch, the index and the work tree as they are. */
export async function quitAm(repository: Repository): Promise<void> {
  const session = new Session(repository);
  if (!session.exists) return removeStrayFolder(repository, session);
  stoppedSession(repository);
  await rerere(repository, ['clear']);
  session.remove();
}

function removeStrayFolder(repository: Repository, session: Session): void {
  const refusal = otherOperation(repository) ?? (statIfPresent(session.folder) ? undefined : notStopped());
  if (refusal) throw refusal;
  session.remove();
}
