import { type ByteString, firstLine } from '../bytes';
import { type Commit, asValidUtf8 } from '../objects/commit';
import { whitespaceAction } from '../plan/apply-options';
import { commitEncoding } from '../plan/options';
import { type PatchMail, hasPatch, withExactPatch } from '../plan/patch-mail';
import type { Planner } from '../plan/planner';
import { Problem } from '../problem';
import type { Batch } from './batch';
import type { RunHooks } from './hooks';
import { narrateStep } from './narrate';
import { noteProgress, noteWritten } from './progress';
import { type Halt, type RunContext, haltAt, runRerere } from './stop';

type Content = Pick<Commit, 'tree' | 'author' | 'message'>;

/** Takes one mail after another through git's steps, from the question to the commit. Each gives a halt if it stops the run. */
export class MailSteps {
  private asks: boolean;

  constructor(
    private readonly context: RunContext,
    private readonly planner: Planner,
    private readonly hooks: RunHooks,
  ) {
    this.asks = context.host.confirm !== undefined;
  }

  /** With something that must see each commit on its own, a batch is one mail long. */
  get stepwise(): boolean {
    return this.hooks.any || this.asks || this.context.options.signingKey !== false;
  }

  async take(batch: Batch, received: PatchMail, storedMessage?: ByteString): Promise<Halt | undefined> {
    const { host, options, session } = this.context;
    let mail = received;
    let message = storedMessage ?? batch.committer.finalMessage(mail.message);
    const takeEdits = (): void => {
      const stored = session.readCurrent();
      message = stored.message;
      if (stored.patch !== mail.info.patch) mail = withExactPatch(mail, stored.patch, options);
    };
    for (const warning of mail.info.warnings) host.warn(`warning: ${warning}`);
    if (this.stepwise) session.writeCurrent(mail, message);
    if (this.asks) {
      if (!(await this.confirm())) return undefined;
      takeEdits();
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
      const refusal = await this.hooks.run('applypatch-msg', session.path('final-commit'));
      takeEdits();
      if (refusal) return { ...refusal, message };
      await this.hooks.unstageAllBut((await batch.followHead()).tree);
    }
    if (!isEmpty) host.say(`Applying: ${firstLine(message)}`);
    const halt = await this.apply(batch, mail, message);
    return halt && { ...halt, message };
  }

  /** For the stopped mail, whose result the user has staged. */
  async takeResolved(batch: Batch, resolved: Omit<Content, 'message'>): Promise<Halt | undefined> {
    const { repository, session } = this.context;
    if (this.asks && !(await this.confirm())) return undefined;
    await runRerere(this.context);
    noteProgress(repository, session, batch.head, { plain: false });
    const { message } = session.readCurrent();
    const halt = await this.commit(batch.takeAsCheckedOut(), { ...resolved, message });
    return halt && { ...halt, message };
  }

  private async apply(batch: Batch, mail: PatchMail, message: ByteString): Promise<Halt | undefined> {
    const { repository, session, options, host } = this.context;
    const step = await this.planner.plan(batch.tip.tree, mail);
    narrateStep(step, whitespaceAction(options.apply, repository.config), host);
    const halt = haltAt(step, await batch.obstacleTo(step.changes));
    if (halt || !step.author) return halt;
    if (this.hooks.has('pre-applypatch')) {
      await batch.checkOutEarly(step.tree);
      await noteWritten(
        repository,
        session,
        batch.head,
        step.changes.flatMap(({ after }) => after?.id ?? []),
      );
    }
    return this.commit(batch, { tree: step.tree, author: step.author, message });
  }

  private async commit(batch: Batch, content: Content): Promise<Halt | undefined> {
    const { repository, options, host } = this.context;
    if (this.hooks.has('pre-applypatch')) {
      const refusal = await this.hooks.run('pre-applypatch');
      if (refusal) return refusal;
      await batch.followHead();
      await this.hooks.unstageAllBut(content.tree);
    }
    if (!batch.tip.commit && !options.quiet) host.warn('applying to an empty history');
    if (!commitEncoding(repository) && asValidUtf8(content.message) !== content.message)
      host.warn('warning: the commit message did not conform to UTF-8, and was read as Latin-1.');
    await batch.commit(content);
    return undefined;
  }

  private async confirm(): Promise<boolean> {
    const { host, session } = this.context;
    const answer = await host.confirm?.(session.path('final-commit'), session.path('patch'));
    if (answer === 'apply-all') this.asks = false;
    return answer !== 'skip';
  }
}
