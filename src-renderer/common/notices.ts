import { create } from 'zustand';
import type { ProblemView } from '../../shared/problem';
import { platform, problemOf } from '../platform/service';

export type Notice = { id: number } & ({ problem: ProblemView } | { text: string; action?: NoticeAction });

export interface NoticeAction {
  label: string;
  run: () => unknown;
}

const SHOWN_MILLISECONDS = 6000;
let lastId = 0;

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

const keep = (wanted: (notice: Notice) => boolean): Notice[] => useNotices.getState().notices.filter(wanted);

export const dismiss = (id: number): void =>
  useNotices.setState({ notices: keep((notice) => notice.id !== id) });

export const dismissProblems = (): void =>
  useNotices.setState({ notices: keep((notice) => 'text' in notice) });

/** A problem stays until it is dismissed. */
export function report(problem: ProblemView): void {
  const others = keep((notice) => !('problem' in notice) || notice.problem.message !== problem.message);
  useNotices.setState({ notices: [...others, { id: ++lastId, problem }] });
}

export function announce(text: string, action?: NoticeAction): void {
  const id = ++lastId;
  useNotices.setState({ notices: [...keep((notice) => 'problem' in notice), { id, text, action }] });
  setTimeout(() => dismiss(id), action ? 3 * SHOWN_MILLISECONDS : SHOWN_MILLISECONDS);
}

/** For work that a user has started: whatever goes wrong is shown. */
export async function attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    const problem = problemOf(error);
    if (problem.kind === 'cancelled') announce('Cancelled.');
    else report(problem);
    return undefined;
  }
}

export function copy(text: string): void {
  void attempt(async () => {
    await platform.copy(text);
    announce('Copied to the clipboard.');
  });
}
