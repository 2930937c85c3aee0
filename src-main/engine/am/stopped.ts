/** Reading a stopped run back. */
import type { Repository } from '../git/repository';
import { unfinishedLanding } from '../land/journal';
import { otherOperation } from '../land/obstacles';
import type { AmOptions } from '../plan/options';
import { type PatchMail, readPatchMail, withPatch } from '../plan/patch-mail';
import { Problem } from '../problem';
import type { Queue } from './run';
import { Session } from './session';

export function stoppedSession(repository: Repository): Session {
  const session = new Session(repository);
  const refusal =
    unfinishedLanding(repository) ??
    (session.exists ? session.damage : (otherOperation(repository) ?? notStopped()));
  if (refusal) throw refusal;
  return session;
}

export const notStopped = (): Problem =>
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
