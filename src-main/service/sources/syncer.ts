/** Syncs the open repository's sources: at the start, every few minutes, when a local one changes, and on request. */
import type { SourceView } from '../../../shared/api/sources';
import { type Source, kindOf } from '../../../shared/sources';
import { sourcesIn } from '../../engine/sources/config';
import { nowInSeconds } from '../../engine/sources/intake';
import { stampOfLocal } from '../../engine/sources/local';
import type { Addition } from '../../engine/store/adding';
import { stateOf, syncSource } from '../../engine/store/syncing';
import { collecting } from '../common/problems';
import { withoutTerminal } from '../common/without-terminal';
import type { Workspace } from '../workspace';

interface Run {
  source: Source;
  mails: number;
  stop: AbortController;
  done: Promise<Addition>;
}

const LOOK_MILLISECONDS = 1500;
const REPORT_MILLISECONDS = 250;
const PAUSE_SECONDS = 5 * 60;

export class Syncer {
  private readonly runs = new Map<string, Run>();
  /** By each source as it is configured: when it was last tried, and how a local one looked then. */
  private readonly tried = new Map<string, { at: number; stamp?: string }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly workspace: Workspace) {}

  start(): void {
    this.tried.clear();
    this.timer ??= setInterval(() => collecting([], () => this.syncDue()), LOOK_MILLISECONDS).unref();
  }

  /** Call it before the store changes. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    await this.cancel();
  }

  async cancel(name?: string): Promise<void> {
    const runs = [...this.runs.values()].filter(({ source }) => (name ?? source.name) === source.name);
    for (const { stop } of runs) stop.abort();
    await Promise.allSettled(runs.map(({ done }) => done));
  }

  views(): SourceView[] {
    const { repository, queue } = this.workspace;
    return (repository ? sourcesIn(repository.config) : []).map((source) => {
      const { syncedAt, problem } = stateOf(queue.store, source);
      return { ...source, syncedAt, problem, progress: this.runs.get(source.name)?.mails };
    });
  }

  /** A sync that is under way is waited for, since it may have begun before the mail that the user expects. */
  async syncNow(source: Source): Promise<Addition> {
    const earlier = this.runs.get(source.name);
    const added = await earlier?.done.catch((error: unknown) => {
      if (earlier.stop.signal.aborted) throw error;
    });
    return added?.mails ? added : (this.runs.get(source.name) ?? this.begin(source, true)).done;
  }

  private syncDue(): void {
    const { repository, queue } = this.workspace;
    for (const source of repository ? sourcesIn(repository.config) : []) {
      if (this.runs.has(source.name)) continue;
      const last = this.tried.get(JSON.stringify(source));
      const isTime = (last?.at ?? 0) + PAUSE_SECONDS <= nowInSeconds();
      const isDue =
        kindOf(source.location) === 'local'
          ? isTime || last?.stamp !== this.stampOf(source)
          : isTime && (stateOf(queue.store, source).notBefore ?? 0) <= nowInSeconds();
      // The source shows its own problem.
      if (isDue) this.begin(source, false).done.catch(() => undefined);
    }
  }

  private stampOf({ location }: Source): string | undefined {
    return kindOf(location) === 'local' ? collecting([], () => stampOfLocal(location)) : undefined;
  }

  private begin(source: Source, isRequested: boolean): Run {
    const { queue, notify } = this.workspace;
    const [repository, { store }] = [withoutTerminal(this.workspace.requireRepository()), queue];
    this.tried.set(JSON.stringify(source), { at: nowInSeconds(), stamp: this.stampOf(source) });
    const stop = new AbortController();
    let nextReport = 0;
    const onMails = (count: number): void => {
      run.mails = count;
      if (performance.now() < nextReport) return;
      nextReport = performance.now() + REPORT_MILLISECONDS;
      notify({ kind: 'sources' });
    };
    const onStored = (): void => notify({ kind: 'queue' });
    const sync = async (): Promise<Addition> => {
      // Patchwork gives its own copy only of a mail that no other source has.
      await Promise.resolve();
      const others = [...this.runs.values()].filter((other) => kindOf(other.source.location) !== 'patchwork');
      if (kindOf(source.location) === 'patchwork') await Promise.allSettled(others.map(({ done }) => done));
      return syncSource(store, repository, source, {
        isRequested,
        isInteractive: true,
        signal: stop.signal,
        onMails,
        onStored,
      });
    };
    const done = sync().finally(() => {
      this.runs.delete(source.name);
      notify({ kind: 'sources' });
      onStored();
    });
    const run: Run = { source, mails: 0, stop, done };
    this.runs.set(source.name, run);
    notify({ kind: 'sources' });
    return run;
  }
}
