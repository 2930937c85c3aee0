/** The rows and the counts of the Queue tab. */
import type { QueueCounts, QueueList, QueuePage } from '../../../shared/api/queue';
import type { Watched } from '../../engine/landed/watched';
import { Problem } from '../../engine/problem';
import { momentIn, selectionFor } from '../../engine/store/desk';
import {
  type Moment,
  type Selection,
  countTopics,
  countViews,
  listIds,
  listRows,
} from '../../engine/store/listing';
import { countMails } from '../../engine/store/mails';
import { savedSearches } from '../../engine/store/triage';
import type { Workspace } from '../workspace';
import { watchedIn } from './upkeep';

async function present({ repository, queue }: Workspace): Promise<{ moment: Moment; watched?: Watched }> {
  await queue.upkeep.follow(repository);
  const watched = repository && (await watchedIn(repository));
  return { moment: momentIn(repository?.config, watched), watched };
}

function selectionOf({ repository }: Workspace, { view, search }: QueueList): Promise<Selection> {
  return selectionFor(search, repository, search.trim() === '' || view === 'discussions' ? view : undefined);
}

export async function queueRows(
  workspace: Workspace,
  list: QueueList,
  offset: number,
  count: number,
): Promise<QueuePage> {
  const { queue, repository } = workspace;
  queue.upkeep.giveWayToList(JSON.stringify([list, offset]));
  const [{ moment, watched }, selection] = await Promise.all([
    present(workspace),
    selectionOf(workspace, list),
  ]);
  const page = await queue.mending((store) =>
    store.db.read(() => ({
      offset,
      total: countTopics(store, moment, selection),
      rows: listRows(store, moment, selection, { sort: list.sort, offset, count }),
    })),
  );
  const unforeseen = page.rows.filter(
    ({ outlook, state, total, missing }) => !outlook && state !== 'landed' && total > missing.length,
  );
  if (repository && watched)
    queue.upkeep.forecast(
      repository,
      watched,
      moment,
      unforeseen.map(({ id }) => id),
    );
  workspace.tallies.addTo(page.rows);
  await workspace.checking.addTo(page.rows);
  return page;
}

export async function queueIds(workspace: Workspace, list: QueueList): Promise<string[]> {
  const [{ moment }, selection] = await Promise.all([present(workspace), selectionOf(workspace, list)]);
  return workspace.queue.mending((store) => listIds(store, moment, selection, { sort: list.sort }));
}

export async function queueCounts(workspace: Workspace): Promise<QueueCounts> {
  const { moment } = await present(workspace);
  return workspace.queue.mending(async (store) => {
    const searches = savedSearches(store).map(async (query) => {
      // It may name a branch that is gone.
      const selection = await selectionFor(query, workspace.repository, undefined).catch((error: unknown) => {
        if (!(error instanceof Problem)) throw error;
      });
      return { query, count: selection ? countTopics(store, moment, selection) : undefined };
    });
    return {
      searches: await Promise.all(searches),
      views: countViews(store, moment),
      mails: countMails(store),
    };
  });
}
