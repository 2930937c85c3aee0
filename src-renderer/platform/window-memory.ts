/** A value that outlives a reload of the page, but not the window. */
export function windowMemory<T>(name: string): { read(): T | undefined; write(value: T): void } {
  // In a browser the address holds the server's token, and another server starts afresh.
  const key = name + location.hash;
  // A browser may forbid the storage, or find it full. The page works without it.
  const unlessRefused = <R>(access: () => R): R | undefined => {
    try {
      return access();
    } catch {
      return undefined;
    }
  };
  return {
    read: () => unlessRefused(() => JSON.parse(sessionStorage.getItem(key) ?? '') as T),
    write: (value) => unlessRefused(() => sessionStorage.setItem(key, JSON.stringify(value))),
  };
}
