/** The pull request, or the bundle, that is open in Review. */
import { skipToken } from '@tanstack/react-query';
import { create } from 'zustand';
import type { PullView } from '../../../shared/api/pull';
import { attempt, dismissProblems } from '../../common/notices';
import { ask, onServiceEvent } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { refreshList } from '../queue/listing';
import { selectMail, useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { closeOverview } from '../review/overview';
import { useReview } from '../review/store';
import { isIdle } from '../run/store';

interface PullingState {
  /** While a fetch is under way, what git last said. */
  fetching?: string;
  dialog?: 'pull' | 'series';
}

export const usePulling = create<PullingState>(() => ({}));

export const usePull = watchQuery<PullView>([useQueue, useRepository], () => {
  const mailId = useQueue.getState().series?.pullId;
  const { repository, target } = useRepository.getState();
  return {
    queryKey: ['pull', mailId, target, repository?.revision],
    queryFn: mailId ? () => ask('pull', { mailId, target }) : skipToken,
    placeholderData: (before, query) => (query?.queryKey[1] === mailId ? before : undefined),
  };
});

onServiceEvent((event) => {
  if (event.kind === 'pulling' && usePulling.getState().fetching !== undefined)
    usePulling.setState({ fetching: event.text });
});

export async function fetchPull(): Promise<void> {
  const mailId = useQueue.getState().series?.pullId;
  if (!mailId || usePulling.getState().fetching !== undefined) return;
  dismissProblems();
  usePulling.setState({ fetching: '' });
  await attempt(() => ask('fetchPull', { mailId }));
  if (usePull.getState().isEnabled) await usePull.getState().refetch();
  usePulling.setState({ fetching: undefined });
  await refreshList();
}

export function canMerge(): boolean {
  const [{ data, isFetching }, { repository, lost }] = [usePull.getState(), useRepository.getState()];
  const forecast = data?.fetched?.forecast;
  const isFree = repository !== undefined && !lost && !repository.blocker && !repository.stop && isIdle();
  return (
    isFree && !isFetching && forecast !== undefined && !forecast.problem && forecast.kind !== 'merged-already'
  );
}

/** The rows of the list: the mails, and then the commits. */
export const rowIds = (): string[] => [
  ...(useQueue.getState().series?.thread ?? []).map(({ id }) => id),
  ...(usePull.getState().data?.fetched?.commits ?? []).map(({ id }) => id),
];

export function showRow(id: string): void {
  if (!useQueue.getState().series?.thread.some((mail) => mail.id === id))
    return useReview.setState({ overview: { kind: 'pulled', commit: id } });
  selectMail(id);
  closeOverview();
}

export function stepRow(by: number): void {
  const [ids, { overview }] = [rowIds(), useReview.getState()];
  const index =
    ids.indexOf(overview?.kind === 'pulled' ? overview.commit : (useQueue.getState().mailId ?? '')) + by;
  const id = ids[Math.max(0, Math.min(index, ids.length - 1))];
  if (id) showRow(id);
}
