import type { Workspace } from '../workspace';

const REPORT_MILLISECONDS = 300;

export type Job = (signal: AbortSignal) => void | Promise<void>;

/** Work for what is on screen, done one piece at a time while the user is not waiting. The page is told as it gets done. */
export class Backlog {
  private readonly wanted = { review: new Map<string, Job>(), rows: new Map<string, Job>() };
  private running: Promise<void> | undefined;

  constructor(private readonly workspace: Workspace) {}

  /** Replaces what that screen wanted before. The review goes first. Jobs with the same key are one. */
  want(screen: 'review' | 'rows', jobs: Iterable<[key: string, job: Job]>): void {
    this.wanted[screen] = new Map(jobs);
    if (this.wanted[screen].size > 0) this.running ??= this.work().finally(() => (this.running = undefined));
  }

  private async work(): Promise<void> {
    const { workspace, wanted } = this;
    const { signal } = workspace.queue.leaving;
    let nextReport = performance.now() + REPORT_MILLISECONDS;
    for (;;) {
      await workspace.queue.upkeep.rested();
      const [key, job] = [...wanted.review, ...wanted.rows][0] ?? [];
      if (key === undefined || !job || signal.aborted) break;
      // A row shows nothing for what has failed. Its review names the cause.
      const isDone = await (async () => job(signal))().then(
        () => true,
        () => false,
      );
      for (const jobs of Object.values(wanted)) jobs.delete(key);
      if (isDone && (performance.now() > nextReport || wanted.review.size + wanted.rows.size === 0)) {
        workspace.notify({ kind: 'queue' });
        nextReport = performance.now() + REPORT_MILLISECONDS;
      }
    }
    for (const jobs of Object.values(wanted)) jobs.clear();
  }
}
