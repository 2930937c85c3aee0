import type { BuildsView } from '../../../shared/api/checks';
import { LONGEST_BUILD_OUTPUT } from '../../../shared/checks';
import type { Choice } from '../../../shared/choice';
import { runBuild } from '../../engine/checks/build';
import { buildSettings } from '../../engine/checks/settings';
import type { GitObject } from '../../engine/objects/object';
import type { Step } from '../../engine/plan/planner';
import { Problem } from '../../engine/problem';
import { saveBuild, storedBuild } from '../../engine/store/results';
import { tokenFor } from '../common/diff/file-views';
import { type PlannedPatch, type SeriesPlans, stops } from '../review/series-plan';
import type { Workspace } from '../workspace';

// A build may print faster than the page can draw.
const OUTPUT_MILLISECONDS = 100;

const makesCommit = (patch: PlannedPatch): patch is PlannedPatch & { step: Step } =>
  patch.taken && patch.step?.author !== undefined;

export class Building {
  private running: { stop: AbortController; ended: Promise<unknown> } | undefined;

  constructor(private readonly workspace: Workspace) {}

  async results(plans: SeriesPlans, choice: Choice): Promise<BuildsView> {
    const { command } = buildSettings(this.workspace.requireRepository().config);
    const { patches } = await plans.planFor(choice);
    return Object.fromEntries(
      patches.filter(makesCommit).map(({ member, step }) => {
        const key = tokenFor(step.tree, command);
        return [member.mail.id, { key, result: storedBuild(this.workspace.queue.store, key) }];
      }),
    );
  }

  build(plans: SeriesPlans, choice: Choice, at: 'each' | 'last', afresh: boolean): Promise<void> {
    if (this.running) throw new Problem('busy', 'a build is running already');
    const stop = new AbortController();
    const building = this.run(plans, choice, at, afresh, stop.signal).finally(
      () => (this.running = undefined),
    );
    this.running = { stop, ended: building.catch(() => undefined) };
    return building;
  }

  /** Resolves once its programs and its folder are gone. */
  async stop(): Promise<void> {
    this.running?.stop.abort();
    await this.running?.ended;
  }

  private async run(
    plans: SeriesPlans,
    choice: Choice,
    at: 'each' | 'last',
    afresh: boolean,
    signal: AbortSignal,
  ): Promise<void> {
    const { notify, queue } = this.workspace;
    const repository = this.workspace.requireRepository();
    const { command } = buildSettings(repository.config);
    if (!command) throw new Problem('usage', 'there is no command to build with');
    const { head } = await plans.planFor(choice);
    let objects: GitObject[] = [];
    const { patches } = await plans.planAfresh(choice, head, {
      ...{ signal, fetches: true },
      inspect: (_, { store }) => Promise.resolve(void (objects = [...store.unwritten.values()])),
    });
    const stopping = patches.find((patch) => patch.taken && stops(patch));
    if (stopping)
      throw new Problem(
        'does-not-apply',
        `patch ${stopping.member.number} does not apply cleanly, so there is no tree to build`,
        ['Untick it, fix it up, or choose a branch on which it applies.'],
      );
    const steps = patches.filter(makesCommit).map(({ step }) => step);
    if (steps.length === 0) throw new Problem('state', 'no ticked patch changes anything');

    const keyOf = ({ tree }: Step): string => tokenFor(tree, command);
    const isDue = (step: Step): boolean =>
      (at === 'each' || step === steps.at(-1)) &&
      (afresh || (storedBuild(queue.store, keyOf(step))?.outcome ?? 'timed-out') === 'timed-out');
    if (!steps.some(isDue)) return;
    let unsent = '';
    const send = (): void => {
      if (unsent) notify({ kind: 'build-output', text: unsent });
      unsent = '';
    };
    const sending = setInterval(send, OUTPUT_MILLISECONDS);
    await runBuild(repository, {
      ...{ base: head?.commit, objects, steps, signal },
      isDue,
      onStart: (step) => notify({ kind: 'building', key: keyOf(step) }),
      onOutput: (text) => (unsent = (unsent + text).slice(-LONGEST_BUILD_OUTPUT)),
      onResult: (step, result, output) => {
        send();
        saveBuild(queue.store, keyOf(step), result, output);
      },
    }).finally(() => clearInterval(sending));
  }
}
