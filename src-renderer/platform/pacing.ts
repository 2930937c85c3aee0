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

export type Lane = <T>(signal: AbortSignal, request: () => Promise<T>) => Promise<T>;

/** Lets one request through at a time, and drops those that are no longer wanted by their turn. */
export function lane(): Lane {
  let last: Promise<unknown> = Promise.resolve();
  return (signal, request) => {
    const answer = last.then(() => {
      signal.throwIfAborted();
      return request();
    });
    last = answer.catch(() => undefined);
    return answer;
  };
}
