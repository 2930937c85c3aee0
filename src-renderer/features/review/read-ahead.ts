/** Has the next mail, and the editor for its first file, ready before the user moves on. */
import { prefetchContents } from '../../common/diff/contents';
import { openAhead } from '../../ui/diff/opening';
import { rowsOf, useQueue } from '../queue/store';
import { prefetchDetail, useDetail } from './detail';
import { useForecast } from './forecast';

const PAUSE_MILLISECONDS = 200;

async function prepareNextMail(): Promise<void> {
  const { version, drafts, mailId } = useQueue.getState();
  const rows = version && !useForecast.getState().isFetching ? rowsOf(version, drafts) : [];
  const next = rows[rows.findIndex(({ id }) => id === mailId) + 1];
  const file = next && (await prefetchDetail(next.id))?.files[0];
  const contents = file && (await prefetchContents(file.token));
  if (contents) await openAhead(file, contents);
}

export function readAhead(): void {
  useDetail.subscribe(({ isFetching }) => {
    if (!isFetching) setTimeout(() => void prepareNextMail(), PAUSE_MILLISECONDS);
  });
  useForecast.subscribe(({ isSuccess, isFetching }) => {
    if (isSuccess && !isFetching) void prepareNextMail();
  });
}
