import type { RunResult, RunState } from '../../../shared/api/run';
import type { ApplySettings, Choice } from '../../../shared/choice';
import { continueAm, retryAm, startAm, whyNotStartable } from '../../engine/am/actions';
import { skipAm } from '../../engine/am/give-up';
import type { AmHost, AmResult } from '../../engine/am/host';
import { landUncommitted } from '../../engine/am/partial';
import type { Session } from '../../engine/am/session';
import { stoppedSession } from '../../engine/am/stopped';
import { firstLine, toText } from '../../engine/bytes';
import { readCommitter } from '../../engine/git/identity';
import { withObjectStore } from '../../engine/git/object-store';
import { type Head, commitsBetween, readHead } from '../../engine/git/refs';
import { type Repository, fetching } from '../../engine/git/repository';
import { stagedPaths } from '../../engine/git/status';
import { dirtyIndex } from '../../engine/land/obstacles';
import { parseMailDate } from '../../engine/mail/date';
import { type MergeOutcome, continueMerge } from '../../engine/merge/merging';
import { stoppedMerge } from '../../engine/merge/state';
import { parseCommit } from '../../engine/objects/commit';
import type { ObjectId } from '../../engine/objects/object';
import { type AmOptions, configuredAmOptions } from '../../engine/plan/options';
import { type PatchMail, readPatchMail, subjectOf } from '../../engine/plan/patch-mail';
import { Problem } from '../../engine/problem';
import { mailedBlobs } from '../../engine/review/fixups';
import { type Made, recordApplied } from '../../engine/store/facts';
import { collecting, problemView } from '../common/problems';
import { findObstacles } from '../review/forecast';
import type { PlanRequest, PlannedPatch, SeriesPlan, SeriesPlans } from '../review/series-plan';
import { amOptionsFor, passingOptions } from '../settings/apply-settings';
import { requireSignaturesToHold } from '../signatures/checking';
import type { Workspace } from '../workspace';
import { switchToTarget } from './target';

interface KnownRun {
  root: string;
  ref: string;
  start: ObjectId | undefined;
  mails: { id: string; mail: PatchMail }[];
}

export function sessionOptions(
  repository: Repository,
  session: Session,
  settings?: ApplySettings,
): AmOptions {
  return {
    ...configuredAmOptions(repository),
    ...(settings && passingOptions(settings)),
    ...session.options,
  };
}

/** Why nothing can be applied now, whatever the patches are. */
export async function whyNotApplicable(repository: Repository): Promise<Problem | undefined> {
  const refusal =
    whyNotStartable(repository) ??
    dirtyIndex(await stagedPaths(repository, (await readHead(repository)).tree));
  return (
    refusal ??
    readCommitter(repository).then(
      () => undefined,
      (error: unknown) => error as Problem,
    )
  );
}

async function requireNothingForeseen(
  repository: Repository,
  plan: SeriesPlan,
  commit: boolean,
): Promise<void> {
  const [obstacle] = (await findObstacles(repository, plan)).values();
  if (obstacle) throw new Problem(obstacle.kind, obstacle.message, obstacle.hints);
  const stopping = plan.patches.find(({ step }) => !step?.author && step?.outcome.kind !== 'applied');
  if (!commit && stopping) {
    throw new Problem('does-not-apply', `patch ${stopping.member.number} does not apply cleanly`, [
      'Untick it, or apply with commits, which lets you resolve it.',
    ]);
  }
}

/** Starts and resumes runs for the window, and knows how their mails have fared. */
export class Runs {
  private known: KnownRun[] = [];
  private cancelling = new AbortController();

  constructor(
    private readonly workspace: Workspace,
    private readonly plans: SeriesPlans,
  ) {}

  cancel(): void {
    this.cancelling.abort();
  }

  /** What can be foreseen is refused here, with nothing changed. The command line would stop at it, as git does. */
  async apply(asked: Choice, upTo: string | undefined, commit: boolean): Promise<RunResult> {
    const { workspace, plans } = this;
    const takenOf = ({ patches }: SeriesPlan): PlannedPatch[] => {
      const end = patches.findIndex(({ member }) => member.mail.id === upTo);
      return patches.slice(0, end < 0 ? undefined : end + 1).filter((patch) => patch.taken);
    };
    const forecast = await this.applicablePlan(asked);
    await requireSignaturesToHold(
      workspace,
      takenOf(forecast).map(({ member }) => member.mail),
    );
    await requireNothingForeseen(
      workspace.requireRepository(),
      { ...forecast, patches: takenOf(forecast) },
      commit,
    );

    workspace.queue.droppedId = undefined;
    const choice = await switchToTarget(workspace, asked);
    const repository = fetching(workspace.requireRepository());
    const head = await readHead(repository);
    if (!commit) {
      const inspect: PlanRequest['inspect'] = (plan, { store }) => {
        const to = takenOf(plan).findLast(({ step }) => step?.author)?.step?.tree ?? head.tree;
        return landUncommitted(store, head, { to }, workspace.onKept);
      };
      return { kind: 'finished', count: takenOf(await plans.planAfresh(choice, head, { inspect })).length };
    }
    const plan = await plans.planFor(choice);
    const mails = takenOf(plan).map(({ member, mail }) => ({ id: member.mail.id, mail }));
    this.remember({ root: repository.root, ref: head.ref, start: head.commit, mails });
    await withObjectStore(repository, (store) => {
      for (const blob of takenOf(plan).flatMap(({ asMailed }) => (asMailed ? mailedBlobs(asMailed) : [])))
        store.add('blob', blob);
      return store.flush();
    });
    const queued = mails.map(({ mail }) => mail);
    return this.resultOf(repository, await startAm(repository, queued, plan.options, this.host()));
  }

  async resume(
    action: 'continue' | 'allow-empty' | 'skip' | 'retry',
    settings: ApplySettings,
  ): Promise<RunResult> {
    await this.workspace.reopen();
    const repository = fetching(this.workspace.requireRepository());
    if (stoppedMerge(repository, await readHead(repository))) {
      if (action === 'skip') throw new Problem('usage', 'a merge has nothing to skip');
      return this.resultOf(
        repository,
        await continueMerge(repository, amOptionsFor(settings, repository), this.host()),
      );
    }
    const options = sessionOptions(repository, stoppedSession(repository), settings);
    const host = this.host();
    if (action === 'skip') return this.resultOf(repository, await skipAm(repository, options, host));
    if (action === 'retry')
      return this.resultOf(
        repository,
        await retryAm(
          repository,
          { stored: options, current: { ...options, threeWay: settings.threeWay } },
          host,
        ),
      );
    return this.resultOf(
      repository,
      await continueAm(repository, { stored: options, current: options }, host, action === 'allow-empty'),
    );
  }

  /** Opens the mails of a stopped run, whoever began it. Returns their IDs in its order. */
  async adoptSession(repository: Repository, session: Session, head: Head): Promise<string[]> {
    const { queue } = this.workspace;
    const options = sessionOptions(repository, session);
    const letters = Array.from({ length: session.last }, (_, index) => session.letter(index + 1));
    const ids = queue.adopt(letters);
    const mails = letters.flatMap((letter, index) =>
      letter ? [{ id: ids[index] ?? '', mail: readPatchMail(letter, options, repository) }] : [],
    );
    this.remember({ root: repository.root, ref: head.ref, start: await session.start(), mails });
    return ids;
  }

  /** `waiting` are the IDs of a stopped run's mails from the current one on. */
  async states(repository: Repository, head: Head, waiting: string[]): Promise<Record<string, RunState>> {
    const states: Record<string, RunState> = {};
    const made: Made[] = [];
    for (const run of this.known.filter(({ root, ref }) => root === repository.root && ref === head.ref)) {
      const ids = head.commit ? await commitsBetween(repository, run.start, head.commit) : [];
      const commits = await withObjectStore(repository, (store) =>
        Promise.all(
          ids
            .slice(0, run.mails.length * 2)
            .map(async (id) => ({ id, ...parseCommit(await store.read(id)) })),
        ),
      );
      for (const { id, mail } of run.mails.filter((entry) => !waiting.includes(entry.id))) {
        // A hook may have changed the subject, and --ignore-date the date.
        const bySubject = commits.findIndex(({ message }) => firstLine(message) === subjectOf(mail));
        const time = parseMailDate(mail.author.date)?.seconds;
        const isOthers = (message: string): boolean =>
          run.mails.some((other) => subjectOf(other.mail) === firstLine(message));
        const index =
          bySubject >= 0
            ? bySubject
            : commits.findIndex(({ author, message }) => author.time.seconds === time && !isOthers(message));
        const [commit] = index < 0 ? [] : commits.splice(index, 1);
        if (commit && id) made.push({ mailId: id, commit: commit.id, time: commit.committer.time.seconds });
        if (commit) states[id] = { kind: 'applied', commit: commit.id };
        else if (waiting.length > 0 && run === this.known.at(-1)) states[id] = { kind: 'skipped' };
      }
    }
    // Without the record, the commits are still found by their likeness.
    collecting([], () => recordApplied(this.workspace.queue.store, made));
    waiting.forEach((id, index) => (states[id] = { kind: index === 0 ? 'stopped' : 'waiting' }));
    return states;
  }

  async requireApplicable(): Promise<void> {
    await this.workspace.reopen();
    const refusal = await whyNotApplicable(this.workspace.requireRepository());
    if (refusal) throw refusal;
  }

  private async applicablePlan(choice: Choice): Promise<SeriesPlan> {
    await this.requireApplicable();
    if (this.workspace.requireRepository().config.isPartialClone) await this.plans.fetchFor(choice);
    return this.plans.planFor(choice);
  }

  private remember(run: KnownRun): void {
    const isSame = ({ root, ref, start }: KnownRun): boolean =>
      root === run.root && ref === run.ref && start === run.start;
    this.known = [...this.known.filter((other) => !isSame(other)), run].slice(-50);
  }

  host(): AmHost {
    const { notify, onKept } = this.workspace;
    this.cancelling = new AbortController();
    return {
      say: () => undefined,
      // The review has shown the notes and the failures already.
      warn: (line) => /rerere|resolution/i.test(line) && notify({ kind: 'output', text: `${line}\n` }),
      hookOutput: (chunk) => notify({ kind: 'output', text: toText(chunk) }),
      progress: (done, total) => notify({ kind: 'progress', done, total }),
      onKept,
      signal: this.cancelling.signal,
    };
  }

  async resultOf(repository: Repository, result: AmResult | MergeOutcome): Promise<RunResult> {
    if (result.kind === 'stopped') return { kind: 'stopped', problem: problemView(result.problem) };
    return {
      kind: 'finished',
      count: result.after ? (await commitsBetween(repository, result.before, result.after)).length : 0,
    };
  }
}
