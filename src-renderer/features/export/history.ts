import { create } from 'zustand';
import type { HistoryCommit } from '../../../shared/export';
import type { ProblemView } from '../../../shared/problem';
import { paced } from '../../platform/pacing';
import { ask, problemOf } from '../../platform/service';
import { setTicked, useExport } from './store';

interface HistoryState {
  query: string;
  commits: HistoryCommit[];
  /** Whether `commits` are still those of an earlier query or branch. */
  isStale: boolean;
  more: boolean;
  problem?: ProblemView;
  /** The row that the keyboard is on, and that a Shift selection starts from. */
  current?: string;
}

export const useHistory = create<HistoryState>(() => ({
  query: '',
  commits: [],
  isStale: true,
  more: false,
}));

let generation = 0;

export const loadMore = paced(async () => {
  const [asked, { query, commits, isStale, more }] = [generation, useHistory.getState()];
  if (!isStale && !more) return;
  const known = isStale ? [] : commits;
  const page = await ask('history', { query, skip: known.length }).then(
    (found) => ({ commits: [...known, ...found.commits], more: found.more, problem: undefined }),
    (error: unknown) => ({ commits: known, more: false, problem: problemOf(error) }),
  );
  if (asked === generation) useHistory.setState({ ...page, isStale: false });
});

export function searchHistory(query = useHistory.getState().query): void {
  generation++;
  useHistory.setState({ query, isStale: true });
  void loadMore();
}

export function showCommit(id: string): void {
  useHistory.setState({ current: id });
  useExport.setState({ shown: { commit: id } });
}

export function toggleCommit(id = useHistory.getState().current): void {
  if (!id) return;
  useHistory.setState({ current: id });
  setTicked([id], !useExport.getState().ticked.includes(id));
}

export function tickThrough(id: string): void {
  const { commits, current } = useHistory.getState();
  const ids = commits.map((commit) => commit.id);
  const ends = [ids.indexOf(id), ids.indexOf(current ?? id)].filter((index) => index >= 0);
  setTicked(ids.slice(Math.min(...ends), Math.max(...ends) + 1), true);
  useHistory.setState({ current: id });
}

export function stepCommit(by: number, ticking = false): void {
  const { commits, current } = useHistory.getState();
  const index = commits.findIndex(({ id }) => id === current) + by;
  const next = commits[Math.max(0, Math.min(index, commits.length - 1))];
  if (next) (ticking ? tickThrough : showCommit)(next.id);
}
