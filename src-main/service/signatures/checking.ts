import { hasFailed } from '../../../shared/signature';
import { toText } from '../../engine/bytes';
import type { MailSummary } from '../../engine/series/summary';
import { policyIn, refusal } from '../../engine/signatures/policy';
import { SignatureChecker } from '../../engine/store/signatures';
import type { Workspace } from '../workspace';

export async function checkerFor(workspace: Workspace): Promise<SignatureChecker> {
  const surroundings = await workspace.surroundings();
  return new SignatureChecker(workspace.queue.store, surroundings, workspace.repository);
}

/** In the background, since the DNS may be slow. What this misses is checked when it is opened, which names any cause. */
export function checkArrivals(workspace: Workspace, rows: number[]): void {
  const { store, leaving, upkeep } = workspace.queue;
  upkeep.giveWay();
  void upkeep
    .rested()
    .then(() => checkerFor(workspace))
    .then((checker) => (leaving.signal.aborted ? false : checker.checkArrivals(rows, leaving.signal)))
    .then((hasNews) => hasNews && store === workspace.queue.store && workspace.notify({ kind: 'queue' }))
    .catch(() => undefined);
}

export async function requireSignaturesToHold(workspace: Workspace, mails: MailSummary[]): Promise<void> {
  if (policyIn(workspace.requireRepository().config) !== 'hardfail') return;
  const byMail = await (await checkerFor(workspace)).check(mails.map(({ id }) => id));
  const failed = mails.find(({ id }) => byMail[id] && hasFailed(byMail[id]));
  if (failed) throw refusal(toText(failed.title));
}
