import type { Session } from '../../engine/am/session';
import { currentMail } from '../../engine/am/stopped';
import type { Head } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { Planner, type Step } from '../../engine/plan/planner';
import { sessionOptions } from '../run/runs';

/** Plans the stopped mail on HEAD again. That tells why it stopped, even if git ran it or the app was closed since. */
export async function withCurrentStep<T>(
  repository: Repository,
  session: Session,
  head: Head,
  work: (step: Step | undefined, planner: Planner) => Promise<T>,
): Promise<T> {
  const options = sessionOptions(repository, session);
  const mail = currentMail(repository, session, options);
  const planner = new Planner(repository, options);
  try {
    return await work((await planner.planAll(head.tree, mail ? [mail] : []))[0], planner);
  } finally {
    planner.close();
  }
}
