import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { FileContents } from '../../../shared/diff';
import { keepNewest, queryClient } from '../../platform/queries';
import { ask } from '../../platform/service';

const MOST_KEPT = 16;

// A token changes whenever its contents do, so what was fetched stays good.
keepNewest('fileContents', MOST_KEPT);

const contentsQuery = (token: string): { queryKey: string[]; queryFn: () => Promise<FileContents> } => ({
  queryKey: ['fileContents', token],
  queryFn: () => ask('fileContents', { token }),
});

export const useContents = (token: string): UseQueryResult<FileContents> => useQuery(contentsQuery(token));

/** A problem is left for the view that comes to need the file. */
export const prefetchContents = (token: string): Promise<FileContents | undefined> =>
  queryClient.query(contentsQuery(token)).catch(() => undefined);
