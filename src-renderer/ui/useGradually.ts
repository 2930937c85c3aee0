import { startTransition, useEffect, useState } from 'react';

const FIRST = 30;
const STEP = 150;

/** More and more of a list, so that a long one never holds up the window. */
export function useGradually<T>(items: T[]): T[] {
  const [count, setCount] = useState(FIRST);
  useEffect(() => {
    if (count >= items.length) return;
    const timer = setTimeout(() => startTransition(() => setCount(count + STEP)), 30);
    return () => clearTimeout(timer);
  }, [count, items.length]);
  return items.slice(0, count);
}
