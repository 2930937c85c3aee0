/** What the user's checks have found in the shown version. */
import { skipToken } from '@tanstack/react-query';
import type { ChecksView } from '../../../shared/api/checks';
import type { Finding } from '../../../shared/checks';
import { ask } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { afterFirstDiff } from '../review/first-diff';

// Under the queue's key, so that it is read again as the service gets them done.
export const useChecks = watchQuery<ChecksView>([useQueue, useRepository], () => {
  const [{ version }, { repository }] = [useQueue.getState(), useRepository.getState()];
  return {
    queryKey: ['queue', 'checks', version?.id, repository?.revision],
    queryFn:
      version && repository
        ? () => afterFirstDiff().then(() => ask('checks', { versionId: version.id }))
        : skipToken,
    placeholderData: (before, query) => (query?.queryKey[2] === version?.id ? before : undefined),
  };
});

export const useFindings = (mailId: string): Finding[] | undefined =>
  useChecks(({ data }) => data?.findings[mailId]);

export async function checkAgain(mailId: string): Promise<void> {
  await ask('checkAgain', { mailId });
  await useChecks.getState().refetch();
}
