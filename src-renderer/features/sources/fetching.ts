/** Fetching a link, or a series again. */
import { create } from 'zustand';
import { describeAdded } from '../../../shared/words';
import { announce, attempt, dismissProblems } from '../../common/notices';
import { ask, onServiceEvent } from '../../platform/service';
import { saveDrafts } from '../queue/drafts';
import { refreshList } from '../queue/listing';
import { showOpened } from '../queue/opening';
import { refreshSeries } from '../queue/showing';

export const useFetching = create<{ count: number; bytes: number }>(() => ({ count: 0, bytes: 0 }));

onServiceEvent((event) => event.kind === 'fetching' && useFetching.setState({ bytes: event.bytes }));

export const cancelFetching = (): Promise<void> => ask('cancelFetching');

async function whileFetching(work: () => Promise<void>): Promise<void> {
  dismissProblems();
  useFetching.setState(({ count }) => ({ count: count + 1, bytes: 0 }));
  await attempt(work);
  useFetching.setState(({ count }) => ({ count: count - 1 }));
  await refreshList();
}

export const fetchLinks = (addresses: string[]): Promise<void> =>
  whileFetching(async () => {
    const opened = await ask('fetchLinks', { addresses });
    await saveDrafts.settled();
    await showOpened(opened);
  });

export const refetchSeries = (seriesId: string, versions = false): Promise<void> =>
  whileFetching(async () => {
    const added = await ask('refetchSeries', { seriesId, versions });
    await refreshSeries();
    const nothing = versions ? 'The archive has no other version.' : 'The archive has nothing more of it.';
    announce(added.mails > 0 ? describeAdded({ ...added, known: 0 }) : nothing);
  });
