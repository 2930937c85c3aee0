/** The work that changes the repository. One piece runs at a time. */
import { create } from 'zustand';
import type { RunResult } from '../../../shared/api/run';
import type { ProblemView } from '../../../shared/problem';
import { counted, patchCount } from '../../../shared/words';
import { announce, attempt, dismissProblems, report } from '../../common/notices';
import { ask, onServiceEvent } from '../../platform/service';
import { refreshRepository } from '../repository/queries';
import { checkedOutName, useRepository } from '../repository/store';

interface RunStore {
  /** Such as "Applying". */
  doing?: string;
  progress?: { done: number; total: number };
  /** What hooks and rerere have said. */
  output: string;
  /** Why the last run stopped. */
  stoppedBy?: ProblemView;
}

const LONGEST_OUTPUT = 200_000;

export const useRun = create<RunStore>(() => ({ output: '' }));

export const isIdle = (): boolean => useRun.getState().doing === undefined;

onServiceEvent((event) => {
  if (event.kind === 'progress') useRun.setState({ progress: event });
  if (event.kind === 'output')
    useRun.setState(({ output }) => ({ output: (output + event.text).slice(-LONGEST_OUTPUT) }));
});

export async function changeRepository<T>(doing: string, work: () => Promise<T>): Promise<T | undefined> {
  if (useRun.getState().doing) return undefined;
  dismissProblems();
  useRun.setState({ doing, progress: undefined, output: '' });
  const result = await attempt(work);
  await refreshRepository();
  useRun.setState({ doing: undefined });
  return result;
}

export async function runEngine(
  doing: string,
  work: () => Promise<RunResult>,
  commits = true,
): Promise<RunResult | undefined> {
  const result = await changeRepository(doing, work);
  if (!result) return undefined;
  useRun.setState({ stoppedBy: result.kind === 'stopped' ? result.problem : undefined });
  if (result.kind === 'stopped' && !useRepository.getState().repository?.stop) report(result.problem);
  if (result.kind === 'finished' && !commits)
    announce(`The changes of ${patchCount(result.count)} are in the work tree. Nothing was committed.`);
  return result;
}

export const cancelRun = (): Promise<void> => ask('cancel');

export async function undo(): Promise<void> {
  const { repository } = useRepository.getState();
  const undone = await changeRepository('Undoing', () => ask('undo'));
  const commits = counted(repository?.undo?.count ?? 0, 'commit');
  if (undone)
    announce(`Took ${commits} off ${checkedOutName(repository)}, and kept the work as ${undone.keptAs}.`);
}

export async function recover(): Promise<void> {
  const recovery = await changeRepository('Putting the repository in order', () => ask('recover'));
  const [outcome, ...warnings] = recovery?.said ?? [];
  if (outcome) announce(outcome);
  for (const message of warnings) report({ kind: 'locked', message, hints: [] });
}

export const abort = (): Promise<void> => changeRepository('Aborting', () => ask('abort'));
