import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { ByteString } from '../bytes';
import { maintainIfDue } from '../git/maintenance';
import { type Head, isHeadAt, readHead } from '../git/refs';
import type { Repository } from '../git/repository';
import { stagedPaths } from '../git/status';
import { rememberApply } from '../land/apply-log';
import { dirtyIndex } from '../land/obstacles';
import type { Commit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import { type PatchMail, isFolderMetadata, subjectOf } from '../plan/patch-mail';
import { MAILS_BETWEEN_PAUSES, Planner } from '../plan/planner';
import { Problem } from '../problem';
import { Batch } from './batch';
import { Committer } from './commit';
import { RunHooks } from './hooks';
import { type AmHost, type AmResult, type AmStop, quietened } from './host';
import { MailSteps } from './mail-steps';
import { noteProgress } from './progress';
import { Session } from './session';
import { type Halt, type RunContext, leaveStop } from './stop';
import { storeRun } from './store-run';

/** The mails of a run. `undefined` stands for one whose file the user has removed. */
export interface Queue {
  mails: (PatchMail | undefined)[];
  /** The number of the first mail that is still to do, from 1. */
  next: number;
  /** The message for that mail, where a stop has stored one. */
  storedMessage?: ByteString;
}

/** Plans and lands a queue of mails, batch by batch, until it is done or one of them stops it. */
export class Run {
  private readonly context: RunContext;
  private readonly planner: Planner;
  private readonly hooks: RunHooks;
  private readonly steps: MailSteps;
  /** Where the last batch left HEAD. */
  private landed: Head | undefined;

  constructor(
    repository: Repository,
    options: AmOptions,
    host: AmHost,
    private readonly queue: Queue,
  ) {
    const session = new Session(repository);
    this.context = { repository, session, options, host: options.quiet ? quietened(host) : host };
    this.planner = new Planner(repository, options);
    this.hooks = new RunHooks(repository, session, options, host);
    this.steps = new MailSteps(this.context, this.planner, this.hooks);
  }

  async applyAll(): Promise<AmResult> {
    const { queue } = this;
    const { repository, session } = this.context;
    try {
      let start = session.exists ? await session.start() : null;
      while (queue.next <= queue.mails.length) {
        const head = await readHead(repository);
        if (start === null) start = head.commit;
        const stop = await this.applyBatch(head, this.steps.stepwise ? 1 : Infinity);
        if (stop) return stop;
      }
      return await this.finish(start ?? undefined);
    } finally {
      this.planner.close();
    }
  }

  /** Only the mail at which a run stopped. `resolved` is its commit, where the user has staged the result. */
  async applyCurrent(resolved?: Pick<Commit, 'tree' | 'author'>): Promise<AmStop | undefined> {
    try {
      const head = await readHead(this.context.repository);
      if (!resolved) return await this.applyBatch(head, 1);
      const batch = await this.startBatch(head);
      const halt = await this.steps.takeResolved(batch, resolved);
      if (halt) return this.stopped(halt);
      await this.passMail();
      await this.land(batch);
      return undefined;
    } finally {
      this.planner.close();
    }
  }

  private async applyBatch(head: Head, most: number): Promise<AmStop | undefined> {
    const { context, planner, queue } = this;
    const { repository, session } = context;
    queue.mails[queue.next - 1] = this.hooks.asLeft(queue.next, queue.mails[queue.next - 1]);
    const upcoming = queue.mails.slice(queue.next - 1, queue.next - 1 + most);
    const [batch, staged] = await Promise.all([
      this.startBatch(head),
      stagedPaths(repository, head.tree).then(dirtyIndex),
      planner.prepare(
        head.tree,
        upcoming.filter((mail) => mail !== undefined),
        head.tree,
      ),
    ]);
    if (staged || this.steps.stepwise) await storeRun(context, head, queue.mails);
    if (session.exists) session.metDirtyIndex = staged !== undefined;
    if (staged) return this.stopped({ cause: 'refused', problem: staged });

    planner.store.expectFlush();
    let halt: Halt | undefined;
    for (const mail of upcoming) {
      if (mail && !isFolderMetadata(mail)) {
        // As with git, the files so far are written under the attributes so far (plan/attributes.test.ts).
        if (await planner.changesConversion(batch.tip.tree, mail, batch.paths)) break;
        halt = await this.steps.take(batch, mail, queue.storedMessage);
        if (halt) break;
      }
      await this.passMail();
    }

    // A run that lands in one piece never needs git's state folder.
    const waiting = queue.mails[queue.next - 1];
    if (queue.next <= queue.mails.length) await storeRun(context, head, queue.mails);
    await this.land(batch);
    if (halt && waiting) await leaveStop(context, batch, waiting, halt);
    return halt && this.stopped(halt);
  }

  private async startBatch(head: Head): Promise<Batch> {
    const { repository, options, host } = this.context;
    return new Batch(this.planner.store, await Committer.create(repository, options), head, host.onKept);
  }

  private async passMail(): Promise<void> {
    const { queue } = this;
    const { host } = this.context;
    queue.storedMessage = undefined;
    host.progress?.(queue.next, queue.mails.length);
    queue.next++;
    if (queue.next % MAILS_BETWEEN_PAUSES === 0) await yieldToEvents();
    if (host.signal?.aborted) throw new Problem('cancelled', 'cancelled');
  }

  private async land(batch: Batch): Promise<void> {
    const { hooks, queue } = this;
    const { repository, session } = this.context;
    const isStored = session.exists;
    // That hook must find the state still at the mail that was applied.
    const tellsHook = batch.subjects.length > 0 && hooks.has('post-applypatch');
    if (batch.subjects.length > 0) await batch.land({ isStored, next: tellsHook ? undefined : queue.next });
    this.landed = batch.tip;
    if (tellsHook) {
      await hooks.run('post-applypatch');
      this.landed = await readHead(repository);
      if (queue.next <= queue.mails.length) await hooks.unstageAllBut(this.landed.tree);
    }
    if (!isStored) return;
    if (session.next !== queue.next) session.advanceTo(queue.next, this.landed.commit);
    noteProgress(repository, session, this.landed);
  }

  private stopped({ cause, problem, message }: Halt): AmStop {
    const { mails, next } = this.queue;
    const subject = subjectOf({ message: message ?? mails[next - 1]?.message ?? '' });
    return { kind: 'stopped', cause, problem, number: next, total: mails.length, subject };
  }

  private async finish(before: ObjectId | undefined): Promise<AmResult> {
    const { landed } = this;
    const { repository, session } = this.context;
    const { ref, commit: after } =
      landed && (await isHeadAt(repository, landed)) ? landed : await readHead(repository);
    // Windows cannot remove a pack that is being read.
    this.planner.close();
    if (session.exists) {
      if (after && after !== before) rememberApply(repository, { ref, before, after });
      session.remove();
    }
    await maintainIfDue(repository);
    return { kind: 'finished', before, after };
  }
}
