import { keepPreviousData } from '@tanstack/react-query';
import { create } from 'zustand';
import type { Responses } from '../../../shared/api';
import { isShown, useTab } from '../../common/tabs';
import { derived } from '../../platform/derived';
import { lane } from '../../platform/pacing';
import { ask } from '../../platform/service';
import { watchPages } from '../../platform/watching';
import { useRepository } from '../repository/store';
import { setTicked, useExport } from './store';

interface HistoryState {
  query: string;
  /** The row that the keyboard is on, and that a Shift selection starts from. */
  current?: string;
}

export const useHistory = create<HistoryState>(() => ({ query: '' }));

const inTurn = lane();

/** The commits of an earlier search or branch stay until the new ones are there. */
export const useHistoryPages = watchPages<Responses['history']>([useHistory, useRepository, useTab], () => {
  const { query } = useHistory.getState();
  const { path, branch, head } = useRepository.getState().repository ?? {};
  const isWanted = isShown('export') && path !== undefined;
  return {
    // Other refs may have moved while the tab was hidden, so each visit starts afresh.
    queryKey: ['history', isWanted && { query, path, branch, head }],
    queryFn: ({ signal, pageParam: skip }) => inTurn(signal, () => ask('history', { query, skip })),
    enabled: isWanted,
    initialPageParam: 0,
    getNextPageParam: ({ commits, more }, _pages, skipped) => (more ? skipped + commits.length : undefined),
    placeholderData: keepPreviousData,
  };
});

export const useCommits = derived(
  [useHistoryPages],
  () => useHistoryPages.getState().data?.pages.flatMap(({ commits }) => commits) ?? [],
);

export const loadMore = (): void => void useHistoryPages.getState().fetchNextPage({ cancelRefetch: false });

export const searchHistory = (query: string): void => useHistory.setState({ query });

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
  const [commits, { current }] = [useCommits.getState(), useHistory.getState()];
  const ids = commits.map((commit) => commit.id);
  const ends = [ids.indexOf(id), ids.indexOf(current ?? id)].filter((index) => index >= 0);
  setTicked(ids.slice(Math.min(...ends), Math.max(...ends) + 1), true);
  useHistory.setState({ current: id });
}

export function stepCommit(by: number, ticking = false): void {
  const [commits, { current }] = [useCommits.getState(), useHistory.getState()];
  const index = commits.findIndex(({ id }) => id === current) + by;
  const next = commits[Math.max(0, Math.min(index, commits.length - 1))];
  if (next) (ticking ? tickThrough : showCommit)(next.id);
}
