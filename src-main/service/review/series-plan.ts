import { type Choice, type Target, versionIdsOf } from '../../../shared/choice';
import { inChosenOrder } from '../../../shared/order';
import type { Landing } from '../../../shared/queue';
import { type Head, isHeadAt, readHead, resolveCommit, treeOf } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import type { AmOptions } from '../../engine/plan/options';
import type { PatchMail } from '../../engine/plan/patch-mail';
import { Planner, type Planning, type Step } from '../../engine/plan/planner';
import { Problem } from '../../engine/problem';
import { mailedBlobs, withFixups } from '../../engine/review/fixups';
import type { SeriesMail } from '../../engine/series/group';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';
import { readChosenMail } from './chosen-mail';
import { Landings } from './landings';

export interface PlannedPatch {
  member: SeriesMail;
  /** As it is read, before any repair; or with the user's fix-ups, after. */
  mail: PatchMail;
  /** Absent without a repository. */
  step?: Step;
  /** For one that is fixed up: how it would fare without that. */
  asMailed?: Step;
  taken: boolean;
  landing?: Landing;
}

/** One version of a series as the user has arranged it, against one commit. */
export interface SeriesPlan {
  options: AmOptions;
  head?: Head;
  patches: PlannedPatch[];
}

export interface PlanRequest extends Omit<Planning, 'isTaken'> {
  /** Sees the planner while its objects are still there. */
  inspect?: (plan: SeriesPlan, planner: Planner) => Promise<void>;
  /** Only this many of the first patches. */
  count?: number;
  /** Whether a partial clone fetches what it lacks. */
  fetches?: boolean;
  landings?: Map<string, Landing>;
}

export const stops = ({ step }: PlannedPatch): boolean =>
  step?.outcome.kind === 'conflict' || step?.outcome.kind === 'failed';

const PATCHES_WORTH_DEFERRING = 20;
const QUIET_MILLISECONDS = 1000;
const REPORT_MILLISECONDS = 150;

/** The forecast, the diffs and Apply all read the same plan, which is made again only when what it rests on changes. */
export class SeriesPlans {
  private last: { key: string; versionId: string; plan: Promise<SeriesPlan> } | undefined;
  private cancelling = new AbortController();

  private readonly landings: Landings;

  constructor(private readonly workspace: Workspace) {
    this.landings = new Landings(workspace);
  }

  /** With `neededUpTo`, the plan may end at that mail, if that is much quicker than making all of it. */
  async planFor(choice: Choice, neededUpTo?: string): Promise<SeriesPlan> {
    const { repository, queue } = this.workspace;
    const { signal } = this.cancelling;
    const ids = this.idsFor(choice);
    const count = ids.indexOf(neededUpTo ?? '') + 1;
    const mayEndEarly = count > 0 && ids.length - count >= PATCHES_WORTH_DEFERRING;
    // What has landed bears only on the patches after it.
    if (mayEndEarly && count === 1 && this.last?.versionId !== choice.versionId)
      return this.planAfresh(choice, await this.headFor(choice), { count, landings: new Map() });
    const [head, landings] = await Promise.all([
      this.headFor(choice),
      // A mail is shown before a long history has been searched.
      neededUpTo ? this.landings.ifAtHand(choice) : this.landings.of(choice),
    ]);
    const versions = versionIdsOf(choice).map((id) => queue.layoutOf(id));
    const key = JSON.stringify([
      choice,
      head,
      versions,
      [...landings],
      repository?.root,
      repository?.config.entries,
    ]);
    if (this.last?.key !== key) {
      if (mayEndEarly) return this.planAfresh(choice, head, { count, landings });
      const plan = this.planAfresh(choice, head, { landings, signal, progress: this.progressReport() });
      this.last = { key, versionId: choice.versionId, plan };
      plan.catch(() => this.last?.plan === plan && (this.last = undefined));
    }
    return this.last.plan;
  }

  /** Lets a partial clone fetch the files that the plan needs. */
  async fetchFor(choice: Choice): Promise<void> {
    const head = await targetHead(this.workspace.requireRepository(), choice.target);
    const { patches } = await this.planAfresh(choice, head, { fetches: true });
    this.last = undefined;
    for (const { step } of patches)
      if (step?.outcome.kind === 'failed' && step.outcome.problem.kind === 'git') throw step.outcome.problem;
  }

  /** Ends the making of the whole plan. Those who wait for it are told that it was cancelled. */
  cancel(): void {
    this.cancelling.abort();
    this.cancelling = new AbortController();
    this.last = undefined;
  }

  async planAfresh(
    choice: Choice,
    head: Head | undefined,
    { inspect, count, fetches, landings: given, ...watching }: PlanRequest = {},
  ): Promise<SeriesPlan> {
    const { repository } = this.workspace;
    const surroundings = await this.workspace.surroundings();
    const options = amOptionsFor(choice.settings, surroundings);
    const members = this.membersFor(choice, count);
    const mails = await Promise.all(
      members.map((member) => readChosenMail(member, choice, options, surroundings)),
    );
    const landings = given ?? (await this.landings.of(choice));
    const ticks = members.map(
      ({ mail }) => choice.edits[mail.id]?.ticked ?? (landings.has(mail.id) ? false : undefined),
    );

    const planner = repository && new Planner({ ...repository, fetches }, options);
    try {
      const isTaken = (index: number): boolean => ticks[index] ?? true;
      const asMailed = new Map<number, Step>();
      for (const [index, { mail }] of members.entries()) {
        const fixups = choice.edits[mail.id]?.fixups;
        if (!fixups || !head || !planner) continue;
        const step = (await planner.planAll(head.tree, mails.slice(0, index + 1), { isTaken })).at(
          -1,
        ) as Step;
        asMailed.set(index, step);
        if (!step.whole.mail.problem) mails[index] = withFixups(step.whole.mail, fixups, options);
        // The plan may lean only on what Apply will have too.
        planner.store.forgetUnwritten();
        for (const blob of [...asMailed.values()].flatMap(mailedBlobs)) planner.store.add('blob', blob);
      }
      const steps = head && (await planner?.planAll(head.tree, mails, { ...watching, isTaken }));
      const patches = members.map((member, index): PlannedPatch => {
        const step = steps?.[index];
        const hasNothingToGive =
          step?.outcome.kind === 'applied' || (step?.outcome.kind === 'empty' && !step.author);
        return {
          member,
          mail: mails[index] as PatchMail,
          step,
          asMailed: asMailed.get(index),
          taken: ticks[index] ?? !hasNothingToGive,
          landing: landings.get(member.mail.id),
        };
      });
      const plan = { options, head, patches };
      if (planner) await inspect?.(plan, planner);
      return plan;
    } finally {
      planner?.close();
    }
  }

  private progressReport(): Planning['progress'] {
    let nextReport = performance.now() + QUIET_MILLISECONDS;
    return (done, total) => {
      if (performance.now() < nextReport) return;
      nextReport = performance.now() + REPORT_MILLISECONDS;
      this.workspace.notify({ kind: 'forecasting', done, total });
    };
  }

  private async headFor({ target }: Choice): Promise<Head | undefined> {
    const { repository } = this.workspace;
    return repository && (target ? targetHead(repository, target) : currentHead(repository));
  }

  private idsFor(choice: Choice): string[] {
    return versionIdsOf(choice).flatMap((versionId) => {
      const patches = this.workspace.queue.layoutOf(versionId).members.filter(({ number }) => number > 0);
      return inChosenOrder(patches, ({ id }) => choice.edits[id]).map(({ id }) => id);
    });
  }

  private membersFor(choice: Choice, count?: number): SeriesMail[] {
    const { queue } = this.workspace;
    if (count === undefined)
      return versionIdsOf(choice).flatMap((id) =>
        inChosenOrder(queue.version(id).patches, ({ mail }) => choice.edits[mail.id]),
      );
    const ids = this.idsFor(choice).slice(0, count);
    const patches = versionIdsOf(choice).flatMap((id) => queue.version(id, ids).patches);
    return ids.flatMap((id) => patches.find(({ mail }) => mail.id === id) ?? []);
  }
}

const lastHeads = new WeakMap<Repository, Head>();

/** Starting git takes the service far longer than a look at two files. */
export async function currentHead(repository: Repository): Promise<Head> {
  const last = lastHeads.get(repository);
  const head = last && (await isHeadAt(repository, last)) ? last : await readHead(repository);
  lastHeads.set(repository, head);
  return head;
}

export async function targetHead(repository: Repository, target: Target | undefined): Promise<Head> {
  if (!target) return readHead(repository);
  const ref = `refs/heads/${target.branch}`;
  const commit = await resolveCommit(repository, target.createAt ?? ref);
  if (!commit) throw new Problem('state', `the branch ${target.branch} no longer exists`);
  return { ref, commit, tree: await treeOf(repository, commit) };
}
