import type { Head } from '../git/refs';
import { land } from '../land/land';
import type { PatchMail } from '../plan/patch-mail';
import { Planner } from '../plan/planner';
import { noteProgress } from './progress';
import type { RunContext } from './stop';
import { storedForm } from './stored-mail';

/** Writes git's state folder for a run that begins at `head`, unless it is there. */
export async function storeRun(
  { repository, session, options }: RunContext,
  head: Head,
  queued: (PatchMail | undefined)[],
): Promise<void> {
  if (session.exists) return;
  const mails = queued.filter((mail) => mail !== undefined);
  const planner = new Planner(repository, options);
  try {
    await land(planner.store, { head, otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }] });
    // Planning repairs the mails that will wait, so that git could take them over.
    const needsPlan = options.repair !== 'never' || mails.some(({ edits }) => edits.leftOut?.length);
    const steps = needsPlan ? await planner.planAll(head.tree, mails) : [];
    const stored = mails.map((mail, index) => storedForm(steps[index]?.mail ?? mail, options));
    session.create(stored, options, head.commit);
  } finally {
    planner.close();
  }
  noteProgress(repository, session, head, { plain: true });
}
