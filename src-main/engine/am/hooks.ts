import type { ByteString } from '../bytes';
import { type ApplyHook, hasHook, runHook } from '../git/hooks';
import type { Repository } from '../git/repository';
import { stagedPaths } from '../git/status';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import { type PatchMail, readPatchMail } from '../plan/patch-mail';
import { Problem } from '../problem';
import type { AmHost } from './host';
import type { Session } from './session';
import type { Halt } from './stop';

const HOOKS: ApplyHook[] = ['applypatch-msg', 'pre-applypatch', 'post-applypatch'];

/** The hooks of one run. hooks.test.ts holds what git shows them, and what it lets them change. */
export class RunHooks {
  private readonly present: Set<ApplyHook>;
  /** The stored mails as they were before the first hook ran. */
  private stored: (ByteString | undefined)[] | undefined;

  constructor(
    private readonly repository: Repository,
    private readonly session: Session,
    private readonly options: AmOptions,
    private readonly host: AmHost,
  ) {
    const wanted = HOOKS.filter((hook) => options.verify || hook === 'post-applypatch');
    this.present = new Set(wanted.filter((hook) => hasHook(repository, hook)));
  }

  get any(): boolean {
    return this.present.size > 0;
  }

  has(hook: ApplyHook): boolean {
    return this.present.has(hook);
  }

  /** Gives the halt if it refuses. */
  async run(hook: ApplyHook, ...args: string[]): Promise<Halt | undefined> {
    const { session } = this;
    this.stored ??= Array.from({ length: session.last }, (_, index) => session.mail(index + 1));
    if (await runHook(this.repository, hook, args, this.host.hookOutput)) return undefined;
    return { cause: 'hook', problem: new Problem('hook', `the ${hook} hook refused it`) };
  }

  /** git has read the index before, so what a hook stages goes into no commit. The files stay as the hook left them. */
  async unstageAllBut(tree: ObjectId): Promise<void> {
    if ((await stagedPaths(this.repository, tree)).length === 0) return;
    await this.repository.git.run(['read-tree', '--no-recurse-submodules', '--reset', tree]);
  }

  /** git reads each mail when its turn comes, so a hook may have edited or removed it. */
  asLeft(number: number, mail: PatchMail | undefined): PatchMail | undefined {
    const { session, stored } = this;
    if (!stored || stored[number - 1] === session.mail(number)) return mail;
    const letter = session.letter(number);
    return letter && readPatchMail({ ...letter, exactMessage: undefined }, this.options, this.repository);
  }
}
