/** What a user can do with am: start a run, and carry on a stopped one. */
import { someOf } from '../../../shared/words';
import { firstLine, toText } from '../bytes';
import { statIfPresent } from '../files';
import { type Repository, requireWorkTree } from '../git/repository';
import { readStatus } from '../git/status';
import { finishedApplies } from '../land/apply-log';
import { unfinishedLanding } from '../land/journal';
import { otherOperation } from '../land/obstacles';
import type { AmOptions } from '../plan/options';
import { type PatchMail, authorIdentity } from '../plan/patch-mail';
import { Problem, orProblem } from '../problem';
import { Committer } from './commit';
import type { AmHost, AmResult } from './host';
import { catchUp } from './progress';
import { Run } from './run';
import { Session } from './session';
import { currentMail, stoppedSession, storedQueue } from './stopped';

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
    if (session.damage) return session.damage;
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

/** As in git, the options that are given on resuming hold for the current mail alone. */
export interface Resumption {
  stored: AmOptions;
  current: AmOptions;
}

export async function retryAm(repository: Repository, options: Resumption, host: AmHost): Promise<AmResult> {
  const session = stoppedSession(repository);
  await catchUp(repository, session, options.stored);
  await signOffLate(repository, session, options);
  const queue = storedQueue(repository, session, options.current);
  if (session.hasCurrent) {
    queue.storedMessage = session.readCurrent().message;
    queue.mails[queue.next - 1] = currentMail(repository, session, options.current);
  }
  const stop = await new Run(repository, options.current, host, queue).applyCurrent();
  return stop ?? applyWaiting(repository, session, options.stored, host);
}

export const applyWaiting = (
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
  session.writeMessage(committer.finalMessage(session.readCurrent().message));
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
  await catchUp(repository, session, options.stored);
  await signOffLate(repository, session, options);
  const queue = { mails: new Array<undefined>(session.last).fill(undefined), next: session.next };
  const stop = await new Run(repository, options.current, host, queue).applyCurrent(resolved);
  return stop ?? applyWaiting(repository, session, options.stored, host);
}
