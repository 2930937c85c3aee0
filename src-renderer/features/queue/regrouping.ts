/** The user's own word on which mails are a series. */
import { announce } from '../../common/notices';
import { confirm } from '../../common/questions';
import { ask } from '../../platform/service';
import { refreshList, select, useListing } from './listing';
import { refreshSeries, review } from './showing';
import { useQueue } from './store';

export async function joinSelected(): Promise<void> {
  const ids = [...useListing.getState().selected];
  await ask('joinSeries', { ids });
  select([]);
  await Promise.all([refreshList(), refreshSeries()]);
  announce(`Joined ${ids.length} series as versions of one. Its menu in Review splits it again.`);
}

export async function splitAtShownVersion(): Promise<void> {
  const { version } = useQueue.getState();
  const text =
    'It and the later versions become a series of their own. To take that back, select both in the Queue and join them.';
  if (
    !version ||
    !(await confirm({ title: `Split the series before v${version.version}?`, text, action: 'Split' }))
  )
    return;
  await ask('splitSeries', { versionId: version.id });
  await review(version.id, { versionId: version.id });
}

export async function openSuggestion(mailId: string): Promise<void> {
  await review((await ask('openSuggestion', { mailId })).seriesId);
}
