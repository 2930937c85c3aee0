/** What the service knows of the open repository, and of those that were open before. */
import { skipToken } from '@tanstack/react-query';
import type { RepositoryView } from '../../../shared/api/repository';
import { paced } from '../../platform/pacing';
import { queryClient } from '../../platform/queries';
import { ask } from '../../platform/service';
import { watchQuery } from '../../platform/watching';

const [REPOSITORY, RECENT] = [['repository'], ['recent']];

export const repositoryQuery = watchQuery<RepositoryView | null>([], () => ({
  queryKey: REPOSITORY,
  queryFn: async () => (await ask('repository')) ?? null,
  // The first view comes with the answer to opening it.
  enabled: ({ state }) => Boolean(state.data),
}));

/** It has no request of its own: it comes with the start, and with each opening. */
export const recentQuery = watchQuery<string[]>([], () => ({ queryKey: RECENT, queryFn: skipToken }));

export const setRepository = (view: RepositoryView): void => void queryClient.setQueryData(REPOSITORY, view);
export const setRecent = (paths: string[]): void => void queryClient.setQueryData(RECENT, paths);

/** Paced, since each invalidation discards the reading before it, and a busy repository would never be shown. */
export const refreshRepository = paced(() => queryClient.invalidateQueries({ queryKey: REPOSITORY }));
