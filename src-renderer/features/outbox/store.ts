/** The outbox, and the dialogs from which mail goes into it. */
import { type UseQueryResult, keepPreviousData, useQuery } from '@tanstack/react-query';
import { create } from 'zustand';
import type { BatchView, SendingSetup, WantedAnswers } from '../../../shared/api/outbox';
import { announce, attempt, dismissProblems, report } from '../../common/notices';
import { paced } from '../../platform/pacing';
import { queryClient } from '../../platform/queries';
import { ask, onServiceEvent } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { loadSetup, useExport } from '../export/store';
import { saveDrafts } from '../queue/drafts';
import { useRepository } from '../repository/store';
import { ensureIdentity } from '../settings/store';

interface Dialogs {
  open?: 'outbox' | 'series' | 'trailers' | WantedAnswers;
  /** It opens over the others, so that what was about to be sent stays. */
  isSettingUp?: boolean;
}

export const useSending = create<Dialogs>(() => ({}));

export function openSending(open: Dialogs['open']): void {
  // It shows them itself.
  if (open === 'outbox') dismissProblems();
  useSending.setState({ open });
}

export const closeSending = (): void => openSending(undefined);
export const setUpSending = (): void => useSending.setState({ isSettingUp: true });

/** The service writes them from the stored drafts. */
export async function openAnswers(wanted: WantedAnswers): Promise<void> {
  await saveDrafts.settled();
  if (await ensureIdentity()) openSending(wanted);
}

// Under the queue's key, so that it is read again after another window has changed it.
export const useOutbox = watchQuery<BatchView[]>([useRepository], () => ({
  queryKey: ['queue', 'outbox', useRepository.getState().repository?.path],
  queryFn: () => ask('outbox'),
  placeholderData: keepPreviousData,
}));

const refreshOutbox = paced(() => queryClient.invalidateQueries({ queryKey: ['queue', 'outbox'] }));

onServiceEvent((event) => {
  if (event.kind === 'outbox') void refreshOutbox();
  if (event.kind === 'sent') announce(`Sent: ${event.title}`);
  if (event.kind !== 'unsent' || useSending.getState().open === 'outbox') return;
  report({ ...event.problem, hints: [`“${event.title}” waits in the Outbox.`] });
});

export async function takeBack(ids: number[]): Promise<void> {
  await ask('takeBack', { ids });
  dismissProblems();
  announce('Taken back. What had not gone is a draft again.');
  // A series has its version number back.
  if (useExport.getState().setup) void loadSetup();
}

/** Gives whether it is in the outbox. A user who cannot send yet is asked to set that up first. */
export async function post(text: string, enqueue: () => Promise<number[]>): Promise<boolean> {
  if (!(await ask('sendingSetup')).isReady) {
    setUpSending();
    return false;
  }
  const ids = await enqueue();
  closeSending();
  dismissProblems();
  announce(text, { label: 'Undo', run: () => attempt(() => takeBack(ids)) });
  return true;
}

export const useSetup = (): UseQueryResult<SendingSetup> =>
  useQuery({ queryKey: ['sendingSetup'], queryFn: () => ask('sendingSetup') });

export const shortRef = (ref: string): string => ref.replace(/^refs\/(heads|remotes)\//, '');
