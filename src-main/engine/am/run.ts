import { setImmediate as yieldToEvents } from 'node:timers/promises';
import { someOf } from '../../../shared/words';
import { applyPatches } from '../apply/apply';
import { whitespaceAction } from '../plan/apply-options';
import { type ByteString, firstLine, toText } from '../bytes';
import { type ApplyHook, hasHook, runHook } from '../git/hooks';
import { maintainIfDue } from '../git/maintenance';
import { type Head, isHeadAt, readHead } from '../git/refs';
import type { Repository } from '../git/repository';
import { rerere } from '../git/rerere';
import { quickStatus } from '../git/status';
import { type Commit, asValidUtf8 } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { rememberApply } from '../land/apply-log';
import { Committer } from './commit';
import { type AmHost, type AmResult, type AmStop, quietened } from './host';
import { land } from '../land/land';
import { narrateStep } from './narrate';
import { WorkTreeGuard, dirtyIndex } from '../land/obstacles';
import { type AmOptions, commitEncoding } from '../plan/options';
import { type PatchMail, hasPatch, isFolderMetadata, subjectOf } from '../plan/patch-mail';
import { MAILS_BETWEEN_PAUSES, Planner, type Step } from '../plan/planner';
import { Session } from './session';
import { storedForm } from './stored-mail';

/** The mails of a run. `undefined` stands for one whose file the user has removed. */
export interface Queue {
  mails: (PatchMail | undefined)[];
  /** The number of the first mail that is still to do, from 1. */
  next: number;
  /** The message for that mail, where a stop has stored one. */
  storedMessage?: ByteString;
}

/** Commits that are planned and not yet landed. */
interface Batch {
  head: Head;
  tip: ObjectId | undefined;
  tree: ObjectId;
  subjects: ByteString[];
  /** Set once a hook has needed the tree in the index ahead of the commit. */
  checkedOut?: boolean;
}

interface Halt {
  cause: AmStop['cause'];
  problem: Problem;
  message?: ByteString;
  step?: Step;
}

const HOOKS: ApplyHook[] = ['applypatch-msg', 'pre-applypatch', 'post-applypatch'];

/** Plans and lands a queue of mails until it is done or one of them stops it. */
export class Run {
  private readonly session: Session;
  private readonly planner: Planner;
  private readonly hooks: Set<ApplyHook>;
  private readonly host: AmHost;
  private asks: boolean;
  /** Where the last landing left HEAD. A hook may have moved it since. */
  private landed: Head | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly options: AmOptions,
    host: AmHost,
    private readonly queue: Queue,
  ) {
    this.host = options.quiet ? quietened(host) : host;
    this.session = new Session(repository);
    this.planner = new Planner(repository, options);
    this.hooks = new Set(
      HOOKS.filter((hook) => (options.verify || hook === 'post-applypatch') && hasHook(repository, hook)),
    );
    this.asks = host.confirm !== undefined;
  }

  async applyAll(): Promise<AmResult> {
    const { repository, session, queue } = this;
    try {
      let stop: AmStop | undefined;
      let start = session.exists ? await session.start() : null;
      while (!stop && queue.next <= queue.mails.length) {
        const head = await readHead(repository);
        if (start === null) start = head.commit;
        stop = await this.applyBatch(head);
      }
      return stop ?? (await this.finish(start ?? undefined));
    } finally {
      this.planner.close();
    }
  }

  /** Only the mail at which a run stopped. `resolved` is its commit, where the user has staged the result. */
  async applyCurrent(resolved?: Pick<Commit, 'tree' | 'author'>): Promise<AmStop | undefined> {
    try {
      if (resolved) return await this.commitResolved(resolved);
      return await this.applyBatch(await readHead(this.repository), true);
    } finally {
      this.planner.close();
    }
  }

  /** With something that must see each commit on its own, a batch is one mail long. */
  private get stepwise(): boolean {
    return this.hooks.size > 0 || this.asks || this.options.signingKey !== false;
  }

  private async applyBatch(head: Head, justOne = false): Promise<AmStop | undefined> {
    const { repository, planner, queue, stepwise } = this;
    const upcoming = queue.mails.slice(queue.next - 1, stepwise || justOne ? queue.next : undefined);
    const [status, committer] = await Promise.all([
      quickStatus(repository, head.tree),
      Committer.create(repository, this.options),
      planner.prepare(
        head.tree,
        upcoming.filter((mail) => mail !== undefined),
      ),
    ]);
    const staged = dirtyIndex(status.staged);
    if (staged || stepwise) await this.storeSession(head);
    if (this.session.exists) this.session.metDirtyIndex = staged !== undefined;
    if (staged) return this.stopped({ cause: 'refused', problem: staged });

    const guard = new WorkTreeGuard(repository, planner.store, head.tree, status.edited);
    planner.store.expectFlush();
    const batch: Batch = { head, tip: head.commit, tree: head.tree, subjects: [] };
    let halt: Halt | undefined;
    for (const mail of upcoming) {
      halt = mail && !isFolderMetadata(mail) ? await this.addMail(batch, mail, committer, guard) : undefined;
      if (halt) break;
      await this.passMail();
    }
    if (halt) await this.storeSession(head);
    await this.landBatch(batch, halt !== undefined);
    return halt && this.stopAt(halt, batch, committer);
  }

  private async passMail(): Promise<void> {
    const { queue, host } = this;
    queue.storedMessage = undefined;
    host.progress?.(queue.next, queue.mails.length);
    queue.next++;
    if (queue.next % MAILS_BETWEEN_PAUSES === 0) await yieldToEvents();
    if (host.signal?.aborted) throw new Problem('cancelled', 'cancelled');
  }

  private async addMail(
    batch: Batch,
    mail: PatchMail,
    committer: Committer,
    guard: WorkTreeGuard,
  ): Promise<Halt | undefined> {
    const { host, options, session } = this;
    for (const warning of mail.info.warnings) host.warn(`warning: ${warning}`);
    let message = this.queue.storedMessage ?? committer.finalMessage(mail.message);
    if (this.stepwise) session.writeCurrent(mail, message);
    if (this.asks) {
      if (!(await this.confirm())) return undefined;
      message = session.readCurrent().message;
    }

    const isEmpty = !hasPatch(mail) && !mail.problem;
    if (isEmpty && options.empty === 'stop') {
      host.say('Patch is empty.', true);
      return { cause: 'empty', problem: new Problem('input', 'the mail holds no patch'), message };
    }
    if (isEmpty)
      host.say(
        `${options.empty === 'drop' ? 'Skipping' : 'Creating an empty commit'}: ${firstLine(message)}`,
      );
    if (isEmpty && options.empty === 'drop') return undefined;

    if (this.hooks.has('applypatch-msg')) {
      const refusal = await this.runHook('applypatch-msg', session.path('final-commit'));
      message = session.readCurrent().message;
      if (refusal) return { ...refusal, message };
    }
    if (!isEmpty) host.say(`Applying: ${firstLine(message)}`);

    const step = await this.planner.plan(batch.tree, mail);
    narrateStep(step, whitespaceAction(options.apply, this.repository.config), host);
    const obstacle = await guard.obstacleTo(step.changes);
    if (obstacle)
      return {
        cause: 'failed',
        problem: obstacle,
        message,
        step: { ...step, outcome: { kind: 'failed', problem: obstacle } },
      };
    const { outcome, tree, author } = step;
    if (outcome.kind === 'failed') return { cause: 'failed', problem: outcome.problem, message, step };
    if (outcome.kind === 'conflict') {
      const paths = someOf([...new Set(outcome.merge.stages.map(({ path }) => toText(path)))]);
      return {
        cause: 'conflict',
        problem: new Problem('does-not-apply', `it conflicts with the branch in ${paths}`),
        message,
        step,
      };
    }
    return author && this.addCommit(batch, { tree, author, message }, committer);
  }

  private async addCommit(
    batch: Batch,
    content: Pick<Commit, 'tree' | 'author' | 'message'>,
    committer: Committer,
  ): Promise<Halt | undefined> {
    const { store } = this.planner;
    if (this.hooks.has('pre-applypatch')) {
      await store.flush();
      if (!batch.checkedOut)
        await land(this.repository, {
          head: batch.head,
          checkout: { from: 'head', to: content.tree },
          reflog: '',
        });
      batch.checkedOut = true;
      const refusal = await this.runHook('pre-applypatch');
      if (refusal) return { ...refusal, message: content.message };
    }
    if (!batch.tip && !this.options.quiet) this.host.warn('applying to an empty history');
    if (!commitEncoding(this.repository) && asValidUtf8(content.message) !== content.message)
      this.host.warn('warning: the commit message did not conform to UTF-8, and was read as Latin-1.');
    batch.tip = await committer.commit(store, batch.tip, content);
    batch.tree = content.tree;
    batch.subjects.push(firstLine(content.message));
    return undefined;
  }

  private async commitResolved(resolved: Pick<Commit, 'tree' | 'author'>): Promise<AmStop | undefined> {
    const { repository, session } = this;
    const [head, committer] = await Promise.all([
      readHead(repository),
      Committer.create(repository, this.options),
    ]);
    const batch: Batch = { head, tip: head.commit, tree: head.tree, subjects: [], checkedOut: true };
    if (!this.asks || (await this.confirm())) {
      this.relay(await rerere(repository));
      const halt = await this.addCommit(
        batch,
        { ...resolved, message: session.readCurrent().message },
        committer,
      );
      if (halt) return this.stopped(halt);
    }
    await this.passMail();
    await this.landBatch(batch, false);
    return undefined;
  }

  private async landBatch({ head, tip, tree, subjects, checkedOut }: Batch, halted: boolean): Promise<void> {
    const { repository, session, queue } = this;
    if (subjects.length === 0) {
      if (session.exists && (!halted || session.next !== queue.next)) session.advanceTo(queue.next, tip);
      return;
    }
    await this.planner.store.flush();
    const earlier = subjects.length > 1 ? ` (the last of ${subjects.length})` : '';
    await land(repository, {
      head,
      checkout: checkedOut ? undefined : { from: 'head', to: tree },
      moveBranch: { to: tip },
      reflog: `${process.env.GIT_REFLOG_ACTION || 'am'}: ${toText(subjects.at(-1) ?? '').slice(0, 500)}${earlier}`,
      // A run that lands in one piece never needs git's state folder.
      ...(session.exists
        ? { bookkeeping: { advanceSession: { next: queue.next, head: tip } } }
        : {
            otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }],
            bookkeeping: { remember: tip ? { ref: head.ref, before: head.commit, after: tip } : undefined },
          }),
    });
    this.landed = { ref: head.ref, commit: tip, tree };
    if (this.hooks.has('post-applypatch')) await this.runHook('post-applypatch');
  }

  /** Leaves the repository as git would at this mail: the state, and the conflict or the rejects in the work tree. */
  private async stopAt(halt: Halt, batch: Batch, committer: Committer): Promise<AmStop> {
    const { repository, options, queue } = this;
    const mail = halt.step?.mail ?? queue.mails[queue.next - 1];
    if (mail) this.session.writeCurrent(mail, halt.message ?? committer.finalMessage(mail.message));
    const outcome = halt.step?.outcome;
    if (outcome?.kind === 'conflict') {
      await this.planner.store.flush();
      const head = { ref: batch.head.ref, commit: batch.tip, tree: batch.tree };
      await land(repository, {
        head,
        checkout: { from: 'head', to: outcome.merge.tree, stages: outcome.merge.stages },
        reflog: '',
      });
      const { rerereAutoupdate } = options;
      this.relay(
        await rerere(
          repository,
          rerereAutoupdate === undefined ? [] : [`--${rerereAutoupdate ? '' : 'no-'}rerere-autoupdate`],
        ),
      );
    } else if (
      mail &&
      outcome?.kind === 'failed' &&
      outcome.problem.kind === 'does-not-apply' &&
      options.apply.reject
    ) {
      const place = { surroundings: repository, repository, tell: (line: string) => this.host.warn(line) };
      await applyPatches(place, mail.files, {
        ...options.apply,
        target: 'both',
        patchName: 'patch',
        verbosity: 'verbose',
      });
    }
    return this.stopped(halt);
  }

  private stopped({ cause, problem, message }: Halt): AmStop {
    const { mails, next } = this.queue;
    const subject = subjectOf({ message: message ?? mails[next - 1]?.message ?? '' });
    return { kind: 'stopped', cause, problem, number: next, total: mails.length, subject };
  }

  private async finish(before: ObjectId | undefined): Promise<AmResult> {
    const { repository, session } = this;
    const head =
      this.landed && (await isHeadAt(repository, this.landed)) ? this.landed : await readHead(repository);
    const { ref, commit: after } = head;
    // Windows cannot remove a pack that is being read.
    this.planner.close();
    await maintainIfDue(repository);
    if (session.exists) {
      if (after && after !== before) rememberApply(repository, { ref, before, after });
      session.remove();
    }
    return { kind: 'finished', before, after };
  }

  private async storeSession(head: Head): Promise<void> {
    if (this.session.exists) return;
    await land(this.repository, { head, otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }], reflog: 'am' });
    // Planning repairs the mails that will wait, so that git could take them over.
    const { options } = this;
    const mails = this.queue.mails.filter((mail) => mail !== undefined);
    const planner = new Planner(this.repository, options);
    const needsPlan = options.repair !== 'never' || mails.some(({ edits }) => edits.leftOut?.length);
    const steps = await planner.planAll(head.tree, needsPlan ? mails : []).finally(() => planner.close());
    this.session.create(
      mails.map((mail, index) => storedForm(steps[index]?.mail ?? mail, options)),
      options,
      head.commit,
    );
  }

  private async confirm(): Promise<boolean> {
    const answer = await this.host.confirm?.(this.session.path('final-commit'), this.session.path('patch'));
    if (answer === 'apply-all') this.asks = false;
    return answer !== 'skip';
  }

  private async runHook(hook: ApplyHook, ...args: string[]): Promise<Halt | undefined> {
    if (await runHook(this.repository, hook, args, (chunk) => this.host.hookOutput(chunk))) return undefined;
    return { cause: 'hook', problem: new Problem('hook', `the ${hook} hook refused it`) };
  }

  private relay(output: string): void {
    if (output) this.host.warn(output.trimEnd());
  }
}
