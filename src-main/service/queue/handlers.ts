import type { queueRequests } from '../../../shared/api/queue';
import type { Handlers } from '../common/handlers';
import { collecting } from '../common/problems';
import type { Workspace } from '../workspace';
import { openMail } from './opening';
import { mailsOf } from './queue';

export function queueHandlers(workspace: Workspace): Handlers<typeof queueRequests> {
  const { inbox } = workspace;
  const mailIdsOf = (seriesId: string): string[] => mailsOf(inbox.series(seriesId)).map(({ id }) => id);
  const save = (seriesId: string): void => workspace.reviews.save(inbox.series(seriesId), inbox);

  return {
    inbox: () => inbox.view(),
    openMail: ({ sources }) => openMail(workspace, sources),
    cancelOpening: () => workspace.opening?.abort(),
    openSeries: ({ seriesId }) => {
      if (!workspace.reviews.has(inbox.series(seriesId))) collecting([], () => save(seriesId));
      return Object.fromEntries(
        mailIdsOf(seriesId).flatMap((id) => (inbox.drafts[id] ? [[id, inbox.drafts[id]]] : [])),
      );
    },
    saveDrafts: ({ seriesId, drafts }) => {
      Object.assign(inbox.drafts, drafts);
      save(seriesId);
    },
    archiveSeries: ({ seriesId, archived }) => {
      for (const id of mailIdsOf(seriesId)) inbox.archived[archived ? 'add' : 'delete'](id);
      save(seriesId);
      return inbox.view();
    },
    removeSeries: ({ seriesId }) => {
      workspace.reviews.remove(inbox.series(seriesId));
      inbox.remove(new Set(mailIdsOf(seriesId)));
      return inbox.view();
    },
  };
}
