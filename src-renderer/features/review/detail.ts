/** The selected mail, with its diffs as the plan has them. */
import { type QueryKey, keepPreviousData, skipToken } from '@tanstack/react-query';
import type { MailDetail } from '../../../shared/api/review';
import { prefetchContents } from '../../common/diff/contents';
import { lane } from '../../platform/pacing';
import { keepNewest, queryClient } from '../../platform/queries';
import { ask } from '../../platform/service';
import { settled, watchQuery } from '../../platform/watching';
import { selectedRow, useQueue } from '../queue/store';
import { type PlanInputs, usePlan } from './plan';

const FILES_FETCHED_AHEAD = 2;
const MOST_KEPT = 4;

keepNewest('mailDetail', MOST_KEPT);

const keyOf = (mailId: string | undefined, plan: PlanInputs): QueryKey => ['mailDetail', mailId, plan];

async function readDetail(mailId: string, choice: PlanInputs['choice']): Promise<MailDetail> {
  const detail = await ask('mailDetail', { mailId, choice });
  for (const { token } of detail.files.slice(0, FILES_FETCHED_AHEAD)) void prefetchContents(token);
  return detail;
}

const inTurn = lane();

/** The mail before stays for the moment that the next one takes. */
export const useDetail = watchQuery<MailDetail>([usePlan, useQueue], () => {
  const [queue, plan] = [useQueue.getState(), usePlan.getState()];
  const { mailId } = queue;
  const choice = selectedRow(queue) && plan.choice;
  return {
    queryKey: keyOf(mailId, plan),
    queryFn: mailId ? ({ signal }) => inTurn(signal, () => readDetail(mailId, choice)) : skipToken,
    placeholderData: keepPreviousData,
  };
});

/** For a mail of the shown version. A problem is left for when it is selected. */
export function prefetchDetail(mailId: string): Promise<MailDetail | undefined> {
  const plan = usePlan.getState();
  return queryClient
    .query({ queryKey: keyOf(mailId, plan), queryFn: () => readDetail(mailId, plan.choice) })
    .catch(() => undefined);
}

/** For a key that needs the selected mail on screen. It waits for that, and lapses if the user has moved on meanwhile. */
export async function withShownMail(act: (mail: MailDetail) => void | Promise<void>): Promise<void> {
  const { mailId } = useQueue.getState();
  if (useDetail.getState().data?.id !== mailId) await settled(useDetail);
  const { data } = useDetail.getState();
  if (data && data.id === mailId && mailId === useQueue.getState().mailId) await act(data);
}
