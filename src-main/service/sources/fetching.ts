/** What the user asks to be fetched, one link or one series at a time. */
import type { OpenedMail } from '../../../shared/api/queue';
import type { ProblemView } from '../../../shared/problem';
import { type Letter, letterId } from '../../engine/mail/letter';
import { asProblem } from '../../engine/problem';
import { summarise } from '../../engine/series/summary';
import { fetchAddress } from '../../engine/sources/fetch';
import { Web } from '../../engine/sources/web';
import { type Addition, Adding } from '../../engine/store/adding';
import { problemView } from '../common/problems';
import { openedView } from '../queue/opening';
import { checkArrivals } from '../signatures/checking';
import { withoutTerminal } from '../common/without-terminal';
import type { Workspace } from '../workspace';

const REPORT_MILLISECONDS = 200;

/** With progress, and ended by Cancel or when the window closes. */
export async function withWeb<T>(workspace: Workspace, work: (web: Web) => Promise<T>): Promise<T> {
  const stop = new AbortController();
  let [bytes, nextReport] = [0, 0];
  const onBytes = (count: number): void => {
    bytes += count;
    if (performance.now() < nextReport) return;
    nextReport = performance.now() + REPORT_MILLISECONDS;
    workspace.notify({ kind: 'fetching', bytes });
  };
  workspace.downloads.add(stop);
  try {
    const surroundings = withoutTerminal(await workspace.surroundings());
    return await work(new Web(surroundings, { signal: stop.signal, onBytes }));
  } finally {
    workspace.downloads.delete(stop);
  }
}

/** Only the storing takes its turn, so a slow server holds up no drop. */
export function storeFetched(workspace: Workspace, letters: Letter[]): Promise<Addition> {
  const { queue } = workspace;
  return queue.openings.inTurn(async () => {
    const adding = new Adding(queue.store, { isInteractive: true });
    const added = await adding
      .add(letters)
      .then(() => adding.finish())
      .finally(() => adding.close());
    checkArrivals(workspace, adding.fresh);
    return added;
  })(undefined);
}

/** An address that fails is reported, and does not keep the others out. */
export async function fetchLinks(workspace: Workspace, addresses: string[]): Promise<OpenedMail> {
  const [problems, threads] = [[] as ProblemView[], [] as Letter[][]];
  let linked: Letter | undefined;
  await withWeb(workspace, async (web) => {
    for (const address of addresses) {
      try {
        const { letters, messageId } = await fetchAddress(web, address);
        threads.push(letters);
        linked = letters.find((letter) => messageId && summarise(letter, 0).messageId === messageId);
      } catch (error) {
        if (asProblem(error).kind === 'cancelled') throw error;
        problems.push(problemView(error));
      }
    }
  });
  const added = await storeFetched(workspace, threads.flat());
  return {
    ...openedView(workspace, added, addresses.length === 1 && linked ? letterId(linked) : undefined),
    problems,
  };
}
