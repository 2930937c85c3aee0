export interface Paced {
  /** Resolves when a run that began after this call has ended. */
  (): Promise<void>;
  /** Resolves when nothing runs or waits. */
  settled(): Promise<void>;
}

/** Runs `work` one at a time. Calls that come meanwhile share one further run, which sees the newest state. */
export function paced(work: () => Promise<unknown>): Paced {
  let last: Promise<unknown> = Promise.resolve();
  let waiting: Promise<void> | undefined;
  const request = (): Promise<void> => {
    waiting ??= last.then(async () => {
      waiting = undefined;
      await work();
    });
    last = waiting.catch(() => undefined);
    return waiting;
  };
  return Object.assign(request, { settled: () => last.then(() => undefined) });
}
