/** Sends what is due in the open store's outbox. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { BatchView } from '../../../shared/api/outbox';
import { listRevisions } from '../../engine/git/log';
import { resolveCommit } from '../../engine/git/refs';
import type { Repository, Surroundings } from '../../engine/git/repository';
import {
  type Batch,
  type Posting,
  batchAt,
  batchesIn,
  changeBatch,
  enqueue,
  isBeingSent,
  mailsOfBatch,
} from '../../engine/store/outbox';
import { isDue, sendBatch } from '../../engine/store/sending';
import { collecting, problemView } from '../common/problems';
import { withoutTerminal } from '../common/without-terminal';
import type { Workspace } from '../workspace';

const LOOK_MILLISECONDS = 400;
const HELD_MILLISECONDS = 3000;
const LEAVING_MILLISECONDS = 10_000;
const DEFAULT_DELAY_SECONDS = 5;

export async function areAllOn(repository: Repository, commits: string[], ref: string): Promise<boolean> {
  const tip = await resolveCommit(repository, ref);
  return (
    tip !== undefined &&
    (await listRevisions(repository.git.offline, ['-1'], [...commits, `^${tip}`])).length === 0
  );
}

export class Courier {
  private timer: NodeJS.Timeout | undefined;
  private round: Promise<void> | undefined;
  private nextHeldLook = 0;
  private leaving = new AbortController();
  private readonly runs = new Set<Promise<void>>();
  /** This window's batches that only wait for an Undo. */
  private readonly fresh = new Set<number>();

  constructor(private readonly workspace: Workspace) {}

  start(): void {
    const look = (): void => {
      this.round ??= this.sendDue()
        .catch(() => undefined)
        .finally(() => (this.round = undefined));
    };
    this.timer ??= setInterval(look, LOOK_MILLISECONDS).unref();
  }

  /** Call it before the store changes. What the user has just sent goes now, and the rest stays for their return. */
  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.timer = undefined;
    const waiting = collecting([], () => batchesIn(this.workspace.queue.store)) ?? [];
    const last = waiting.filter(({ id }) => this.fresh.has(id)).map(({ id }) => this.send(id, true));
    const finished = Promise.allSettled([this.round, ...this.runs, ...last]);
    await Promise.race([finished, sleep(LEAVING_MILLISECONDS, undefined, { ref: false })]);
    this.leaving.abort();
    this.leaving = new AbortController();
    this.fresh.clear();
  }

  /** Without `held`, it goes after the time for Undo. */
  post({ config }: Surroundings, batch: Pick<Batch, 'title' | 'held' | 'series'>, mails: Posting[]): number {
    const seconds = Number(
      /^\d+$/.exec(config.string('patchdesk.sendDelay') ?? '')?.[0] ?? DEFAULT_DELAY_SECONDS,
    );
    const id = enqueue(
      this.workspace.queue.store,
      { ...batch, overrides: {}, dueAt: Date.now() + seconds * 1000 },
      mails,
    );
    if (!batch.held) this.fresh.add(id);
    this.workspace.notify({ kind: 'queue' });
    return id;
  }

  views(): BatchView[] {
    const { store } = this.workspace.queue;
    return batchesIn(store).map((batch) => ({
      ...{
        id: batch.id,
        title: batch.title,
        dueAt: batch.dueAt,
        heldFor: batch.held?.ref,
        problem: batch.problem,
      },
      isSending: isBeingSent(batch),
      mails: mailsOfBatch(store, batch).map(({ subject, envelope, state }) => ({
        subject,
        state,
        recipients: envelope.to,
      })),
    }));
  }

  /** The batch keeps its own problem, and the page is told. */
  send(id: number, isRequested: boolean): Promise<void> {
    this.fresh.delete(id);
    const run = this.carry(id, isRequested).finally(() => this.runs.delete(run));
    this.runs.add(run);
    return run;
  }

  private async carry(id: number, isRequested: boolean): Promise<void> {
    const { queue, notify } = this.workspace;
    const [{ store }, { signal }] = [queue, this.leaving];
    const batch = batchAt(store, id);
    if (!batch || isBeingSent(batch)) return;
    let count = 0;
    const onSent = (): void => {
      count++;
      notify({ kind: 'queue' });
    };
    try {
      const where = withoutTerminal(await this.workspace.surroundings());
      const sending = sendBatch(store, where, id, {
        isRequested,
        keepsCopies: true,
        signal,
        onSent,
      });
      notify({ kind: 'outbox' });
      await sending;
      if (count > 0 && !signal.aborted) notify({ kind: 'sent', title: batch.title });
    } catch (error) {
      const problem = problemView(error);
      if (isRequested || problem.message !== batch.problem?.message)
        notify({ kind: 'unsent', title: batch.title, problem });
    }
    notify({ kind: 'outbox' });
  }

  private async sendDue(): Promise<void> {
    const { queue, repository } = this.workspace;
    const { store } = queue;
    if (repository && Date.now() >= this.nextHeldLook) {
      this.nextHeldLook = Date.now() + HELD_MILLISECONDS;
      for (const { id, held } of batchesIn(store))
        if (held && (await areAllOn(repository, held.commits, held.ref).catch(() => false)))
          changeBatch(store, id, { held: undefined });
    }
    for (const { id } of batchesIn(store).filter(isDue))
      if (this.timer && store === queue.store) await this.send(id, false);
  }
}
