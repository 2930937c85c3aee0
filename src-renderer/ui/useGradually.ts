import { startTransition, useEffect, useState } from 'react';

const FIRST = 20;
const STEP = 150;

/** More and more of a list, so that a long one never holds up the window. All but the first rows wait for `whenFree`. */
export function useGradually<T>(items: T[], whenFree?: () => Promise<void>): T[] {
  const [count, setCount] = useState(FIRST);
  useEffect(() => {
    if (count >= items.length) return;
    let isWanted = true;
    const grow = (): void => void (isWanted && startTransition(() => setCount(count + STEP)));
    void Promise.resolve(whenFree?.()).then(() => setTimeout(grow, 30));
    return () => void (isWanted = false);
  }, [count, items.length, whenFree]);
  return items.slice(0, count);
}
