import { type StoreApi, type UseBoundStore, create } from 'zustand';
import { shallow } from 'zustand/shallow';

export interface Source {
  subscribe(listener: () => void): unknown;
}

/** Read like a store, by components and commands alike, but never written. */
export type Derived<T> = UseBoundStore<Omit<StoreApi<T>, 'setState'>>;

/** `compute` runs whenever a source changes, and is given what it last returned. */
export function derived<T>(sources: Source[], compute: (before?: T) => T): Derived<T> {
  const store = create<T>(() => compute());
  const update = (): void => {
    const next = compute(store.getState());
    if (!shallow(next, store.getState())) store.setState(next, true);
  };
  for (const source of sources) source.subscribe(update);
  return store;
}
