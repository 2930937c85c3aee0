import type { queueRequests } from '../../../shared/api/queue';
import type { Handlers } from '../common/handlers';
import { collecting } from '../common/problems';
import type { Workspace } from '../workspace';
import { openMail } from './opening';
import { mailsOf } from './queue';

export function queueHandlers(workspace: Workspace): Handlers<typeof queueRequests> {
  const { queue } = workspace;
  const mailIdsOf = (seriesId: string): string[] => mailsOf(queue.series(seriesId)).map(({ id }) => id);
  const save = (seriesId: string): void => workspace.reviews.save(queue.series(seriesId), queue);

  return {
    inbox: () => queue.view(),
    openMail: ({ sources }) => openMail(workspace, sources),
    cancelOpening: () => workspace.opening?.abort(),
    openSeries: ({ seriesId }) => {
      if (!workspace.reviews.has(queue.series(seriesId))) collecting([], () => save(seriesId));
      return Object.fromEntries(
        mailIdsOf(seriesId).flatMap((id) => (queue.drafts[id] ? [[id, queue.drafts[id]]] : [])),
      );
    },
    saveDrafts: ({ seriesId, drafts }) => {
      Object.assign(queue.drafts, drafts);
      save(seriesId);
    },
    archiveSeries: ({ seriesId, archived }) => {
      for (const id of mailIdsOf(seriesId)) queue.archived[archived ? 'add' : 'delete'](id);
      save(seriesId);
      return queue.view();
    },
    removeSeries: ({ seriesId }) => {
      workspace.reviews.remove(queue.series(seriesId));
      queue.remove(new Set(mailIdsOf(seriesId)));
      return queue.view();
    },
  };
}
