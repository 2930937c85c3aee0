/** Queries that outlive any one component, since commands read them too. Each has one observer for the whole page. */
import {
  type InfiniteData,
  InfiniteQueryObserver,
  type InfiniteQueryObserverOptions,
  type InfiniteQueryObserverResult,
  type QueryKey,
  QueryObserver,
  type QueryObserverOptions,
  type QueryObserverResult,
} from '@tanstack/react-query';
import { type Derived, type Source, derived } from './derived';
import { queryClient } from './queries';
import type { ServiceError } from './service';

interface Observer<Options, Result> extends Source {
  setOptions(options: Options): void;
  getCurrentResult(): Result;
}

function watch<Options, Result>(
  observer: Observer<Options, Result>,
  sources: Source[],
  options: () => Options,
): Derived<Result> {
  for (const source of sources) source.subscribe(() => observer.setOptions(options()));
  return derived([observer], () => observer.getCurrentResult());
}

/** `options` is called again whenever a source changes. Only a new key asks again. */
export const watchQuery = <T>(
  sources: Source[],
  options: () => QueryObserverOptions<T>,
): Derived<QueryObserverResult<T>> => watch(new QueryObserver(queryClient, options()), sources, options);

/** The same for a list that comes in pages, each asked for by how many rows are known. */
export const watchPages = <Page>(
  sources: Source[],
  options: () => InfiniteQueryObserverOptions<Page, ServiceError, InfiniteData<Page>, QueryKey, number>,
): Derived<InfiniteQueryObserverResult<InfiniteData<Page>>> =>
  watch(new InfiniteQueryObserver(queryClient, options()), sources, options);

/** Resolves once the query has the answer, or the problem, for its present key. */
export function settled(query: Derived<{ isFetching: boolean }>): Promise<void> {
  return new Promise((resolve) => {
    if (!query.getState().isFetching) return resolve();
    const stop = query.subscribe(({ isFetching }) => {
      if (isFetching) return;
      stop();
      resolve();
    });
  });
}
