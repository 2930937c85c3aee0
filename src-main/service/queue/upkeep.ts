/** What the service does to the store unasked: it follows the history, forecasts, and notices other writers. */
import { setImmediate as yieldToRequests, setTimeout as sleep } from 'node:timers/promises';
import type { ServiceEvent } from '../../../shared/api';
import type { QueueEvent } from '../../../shared/api/queue';
import type { Repository } from '../../engine/git/repository';
import { type Watched, readWatched } from '../../engine/landed/watched';
import { Forecaster } from '../../engine/store/forecasts';
import { type Progress, catchUp, mending } from '../../engine/store/grouping';
import { followHistory } from '../../engine/store/history';
import { type Moment, listUnforeseen } from '../../engine/store/listing';
import type { Store } from '../../engine/store/store';
import { collecting } from '../common/problems';

type Doing = NonNullable<Extract<QueueEvent, { kind: 'queue-work' }>['doing']>;

const POLL_MILLISECONDS = 700;
/** So long a list waits for the history, before it is shown without. */
const PATIENCE_MILLISECONDS = 300;
const REPORT_MILLISECONDS = 200;
const REST_MILLISECONDS = 800;
/** About what the page takes to draw a list. */
const LIST_REST_MILLISECONDS = 250;
const SLICE_MILLISECONDS = 5;

const watchedRefs = new WeakMap<Repository, Promise<Watched>>();

/** As of when the repository was last read, which the page has done after each change. */
export function watchedIn(repository: Repository): Promise<Watched> {
  const watched = watchedRefs.get(repository) ?? readWatched(repository);
  watchedRefs.set(repository, watched);
  return watched;
}

export class Upkeep {
  /** While mail is being added, the one who adds it does the threading. */
  isAdding = false;
  private following: Promise<void> | undefined;
  private failure: unknown;
  private forecasting: { stamp: string; visible: string[]; stop: AbortController } | undefined;
  private hasReported = false;
  private restsUntil = 0;
  private listShown: string | undefined;
  private readonly timer: NodeJS.Timeout;

  constructor(
    private readonly currentStore: () => Store,
    private readonly notify: (event: ServiceEvent) => void,
  ) {
    let seen = { writes: 0, revision: 0 };
    const poll = (): void => {
      const { othersWrites: writes, revision } = currentStore();
      if (writes !== seen.writes && revision !== seen.revision) notify({ kind: 'queue' });
      seen = { writes, revision };
    };
    this.timer = setInterval(() => collecting([], poll), POLL_MILLISECONDS).unref();
  }

  /** Tells the page of work once it takes a while. */
  reporting(doing: Doing): Progress {
    let next = performance.now() + REPORT_MILLISECONDS;
    return (done, total) => {
      if (performance.now() < next) return;
      next = performance.now() + REPORT_MILLISECONDS;
      this.hasReported = true;
      this.notify({ kind: 'queue-work', doing, fraction: done / total });
    };
  }

  reportEnd(): void {
    if (this.hasReported) this.notify({ kind: 'queue-work', fraction: 1 });
    this.hasReported = false;
  }

  /** Brings the states up to date. If that takes long it goes on alone, and the page is told when it is done. */
  async follow(repository: Repository | undefined): Promise<void> {
    const { failure } = this;
    this.failure = undefined;
    if (failure instanceof Error) throw failure;
    if (this.isAdding) return;
    const isUnderWay = this.following !== undefined;
    const store = this.currentStore();
    const following = (this.following ??= this.followAll(store, repository).finally(() => {
      this.following = undefined;
      this.reportEnd();
    }));
    const isDone = await Promise.race([
      following.then(() => true),
      sleep(isUnderWay ? 30 : PATIENCE_MILLISECONDS, false, { ref: false }),
    ]);
    if (isDone) return;
    void following
      .catch((error: unknown) => (this.failure = store === this.currentStore() ? error : undefined))
      .then(() => this.notify({ kind: 'queue' }));
  }

  /** The visible rows first, then those that might be ready, then all that are open. */
  forecast(repository: Repository, watched: Watched, moment: Moment, visible: string[]): void {
    if (this.following || this.isAdding) return;
    if (this.forecasting?.stamp === moment.stamp) return void (this.forecasting.visible = visible);
    this.stop();
    const job = (this.forecasting = { stamp: moment.stamp, visible, stop: new AbortController() });
    // A row without a forecast shows none. Its review names the cause.
    void this.forecastAll(repository, watched, moment, job)
      .catch(() => undefined)
      .then(() => this.forecasting === job && (this.forecasting = undefined));
  }

  /** Leaves the processor, for a while, to the review that the user is waiting for. */
  giveWay(): void {
    this.restsUntil = performance.now() + REST_MILLISECONDS;
  }

  /** The same for a list that the user has turned to, but not for one that is only read again. */
  giveWayToList(list: string): void {
    if (list !== this.listShown)
      this.restsUntil = Math.max(this.restsUntil, performance.now() + LIST_REST_MILLISECONDS);
    this.listShown = list;
  }

  /** Gives what long work awaits between its steps, so that requests are answered meanwhile. */
  pausing(signal: AbortSignal): () => Promise<void> {
    let due = performance.now() + SLICE_MILLISECONDS;
    return async () => {
      if (performance.now() < due) return;
      await this.rested();
      signal.throwIfAborted();
      due = performance.now() + SLICE_MILLISECONDS;
    };
  }

  stop(): void {
    this.forecasting?.stop.abort();
    this.forecasting = undefined;
  }

  close(): void {
    this.stop();
    clearInterval(this.timer);
  }

  async rested(): Promise<void> {
    await yieldToRequests();
    while (performance.now() < this.restsUntil) await sleep(REPORT_MILLISECONDS, undefined, { ref: false });
  }

  private followAll(store: Store, repository: Repository | undefined): Promise<void> {
    const threading = this.reporting('threading');
    const follow = async (): Promise<void> => {
      await catchUp(store, threading);
      if (repository)
        await followHistory(store, repository, await watchedIn(repository), this.reporting('history'));
    };
    return mending(store, follow, threading);
  }

  private async forecastAll(
    repository: Repository,
    { head }: Watched,
    moment: Moment,
    job: NonNullable<Upkeep['forecasting']>,
  ): Promise<void> {
    const store = this.currentStore();
    const { signal } = job.stop;
    const waiting = [
      ...listUnforeseen(store, moment, { view: 'might-be-ready' }),
      ...listUnforeseen(store, moment, { view: 'active' }),
    ];
    if (waiting.length + job.visible.length === 0) return;
    const forecaster = new Forecaster(store, repository, head, moment.stamp);
    const tried = new Set<string>();
    const next = (): string | undefined => [...job.visible, ...waiting].find((id) => !tried.has(id));
    let nextReport = performance.now() + REPORT_MILLISECONDS;
    let hasNews = false;
    try {
      await this.rested();
      for (let id = next(); id && !signal.aborted; id = next()) {
        tried.add(id);
        hasNews =
          (await forecaster.foresee(id, signal).then(
            () => true,
            () => false,
          )) || hasNews;
        if (hasNews && (performance.now() > nextReport || !next())) {
          this.notify({ kind: 'queue' });
          [hasNews, nextReport] = [false, performance.now() + REPORT_MILLISECONDS];
        }
        await this.rested();
      }
    } finally {
      forecaster.close();
    }
  }
}
