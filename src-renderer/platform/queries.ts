/** The page's copy of what the service knows. */
import {
  QueryClient,
  type QueryKey,
  type UseQueryResult,
  notifyManager,
  skipToken,
  useQuery,
} from '@tanstack/react-query';
import type { Input, Method, Responses } from '../../shared/api';
import { type ServiceError, ask } from './service';

declare module '@tanstack/react-query' {
  interface Register {
    defaultError: ServiceError;
  }
}

// The default, a timer, would draw each answer a task later.
notifyManager.setScheduler(queueMicrotask);

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      // The service is on this machine: it needs no network, and would give the same problem again.
      networkMode: 'always',
      retry: false,
      // An answer is good until its key changes or it is invalidated, and goes when nothing shows it.
      staleTime: Infinity,
      gcTime: 0,
      refetchOnWindowFocus: false,
      // The default sorts each object in the key, which may hold a thousand patches.
      queryKeyHashFn: (key) => JSON.stringify(key),
    },
  },
});

/** Reads something that only one view needs. Asks nothing without `input`, unless the request `takesNothing`. */
export function useServiceQuery<M extends Method>(
  method: M,
  input: Input<M> | undefined,
  takesNothing = false,
): UseQueryResult<Responses[M]> {
  const askIt = ask as (method: M, input: Input<M> | undefined) => Promise<Responses[M]>;
  return useQuery({
    queryKey: [method, input],
    queryFn: input === undefined && !takesNothing ? skipToken : () => askIt(method, input),
  });
}

/** Keeps the newest answers to a request even while nothing shows them. */
export function keepNewest(method: Method, count: number): void {
  const cache = queryClient.getQueryCache();
  queryClient.setQueryDefaults([method], { gcTime: Infinity });
  cache.subscribe(({ type, query }) => {
    if (type !== 'observerRemoved' && type !== 'added') return;
    if ((query.queryKey as QueryKey)[0] !== method) return;
    for (const old of cache.findAll({ queryKey: [method] }).slice(0, -count))
      if (old.getObserversCount() === 0 && old.state.fetchStatus === 'idle') cache.remove(old);
  });
}
