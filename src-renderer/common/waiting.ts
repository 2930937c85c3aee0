/** While what is on screen is about to give way, a key that is meant for its successor must not act on it. */
import { create } from 'zustand';

export const useWaiting = create<number>(() => 0);

export const isWaiting = (): boolean => useWaiting.getState() > 0;

export async function replacingScreen<T>(work: () => Promise<T>): Promise<T> {
  useWaiting.setState((count) => count + 1, true);
  try {
    return await work();
  } finally {
    useWaiting.setState((count) => count - 1, true);
  }
}
