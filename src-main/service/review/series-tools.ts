/** Questions about a series as a whole. */
import type { BaseView, TextHit } from '../../../shared/api/review';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Choice } from '../../../shared/choice';
import type { FileView } from '../../../shared/diff';
import { shortId } from '../../../shared/words';
import { toText } from '../../engine/bytes';
import { withObjectStore } from '../../engine/git/object-store';
import { treeOf } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { inScratchObjects } from '../../engine/git/scratch';
import { linesOf } from '../../engine/patch/hunks';
import { type PatchMail, readPatchMail } from '../../engine/plan/patch-mail';
import { Planner } from '../../engine/plan/planner';
import { baseCandidates, missingPrerequisites } from '../../engine/review/find-base';
import { membersOf } from '../../engine/series/group';
import { treeDiffViews } from '../common/diff/tree-diff';
import { amOptionsFor } from '../settings/apply-settings';
import type { Workspace } from '../workspace';
import type { PlanRequest, SeriesPlans } from './series-plan';

const MOST_BASES_TRIED = 20;
const MOST_HITS = 200;

export async function findBase(workspace: Workspace, plans: SeriesPlans, choice: Choice): Promise<BaseView> {
  const repository = workspace.requireRepository();
  const { patches, head, options } = await plans.planFor(choice);
  const tip = head?.commit;
  if (!tip) return { missingPrerequisites: [] };
  const texts = membersOf(workspace.queue.version(choice.versionId)).map(
    ({ mail }) => mail.text + mail.letter.raw.slice(-20_000),
  );
  const view: BaseView = { missingPrerequisites: await missingPrerequisites(repository, tip, texts) };
  if (!patches.some(({ step }) => step?.outcome.kind === 'conflict' || step?.outcome.kind === 'failed'))
    return view;

  const planner = new Planner(repository, { ...options, threeWay: false });
  const tried = new Set([tip]);
  try {
    for await (const commit of baseCandidates(
      repository,
      planner.store,
      tip,
      patches.map(({ mail, step }) => step?.whole.mail ?? mail),
      texts,
    )) {
      if (tried.has(commit)) continue;
      const steps = await planner.planAll(
        await treeOf(repository, commit),
        patches.map(({ mail }) => mail),
      );
      const fits = steps.every(({ outcome }) => outcome.kind === 'clean' || outcome.kind === 'empty');
      if (fits) return { ...view, found: await describeBase(repository, commit, tip) };
      if (tried.add(commit).size > MOST_BASES_TRIED) break;
    }
    return view;
  } finally {
    planner.close();
  }
}

async function describeBase({ git }: Repository, commit: string, tip: string): Promise<BaseView['found']> {
  const [name, counts] = await Promise.all([
    git.line([
      'for-each-ref',
      '--count=1',
      '--sort=-refname',
      '--format=%(refname:short)',
      `--points-at=${commit}`,
      'refs/tags',
      'refs/heads',
      'refs/remotes',
    ]),
    git.line(['rev-list', '--count', '--left-right', `${commit}...${tip}`]),
  ]);
  const [ahead, behind] = counts.split('\t').map(Number);
  return { commit, name: name || shortId(commit), behind: ahead === 0 ? behind : undefined };
}

/** What the ticked patches that apply change, taken together. */
export async function combinedDiff(
  workspace: Workspace,
  plans: SeriesPlans,
  choice: Choice,
): Promise<FileView[]> {
  const repository = workspace.requireRepository();
  const { head } = await plans.planFor(choice);
  let files: FileView[] = [];
  const inspect: PlanRequest['inspect'] = async ({ patches }, planner) => {
    const to = patches.findLast(({ taken, step }) => taken && step?.author)?.step?.tree;
    if (!head || !to) return;
    files = await inScratchObjects(repository, async (scratch) => {
      await withObjectStore(scratch, (store) => {
        for (const { type, content, origin } of planner.store.unwritten.values())
          store.add(type, content, origin);
        return store.flush();
      });
      return treeDiffViews(workspace.contents, scratch, { from: head.tree, to }, true);
    });
  };
  await plans.planAfresh(choice, head, { inspect });
  return files;
}

export async function plainReadings(
  workspace: Workspace,
  versionId: string,
): Promise<{ number: number; id: string; mail: PatchMail }[]> {
  const surroundings = await workspace.surroundings();
  const options = amOptionsFor(DEFAULT_APPLY_SETTINGS, surroundings);
  return membersOf(workspace.queue.version(versionId)).map(({ number, mail }) => ({
    number,
    id: mail.id,
    mail: readPatchMail(mail.letter, options, surroundings),
  }));
}

export async function findText(workspace: Workspace, versionId: string, text: string): Promise<TextHit[]> {
  const wanted = text.toLowerCase();
  const hits = (await plainReadings(workspace, versionId)).flatMap(({ number, id: mailId, mail }) => {
    const inMessage = mail.message
      .split('\n')
      .map((line) => ({ path: undefined, text: toText(line), patchLine: undefined }));
    const inDiff = mail.files.flatMap(({ newPath, hunks }) => [
      { path: toText(newPath), text: toText(newPath), patchLine: undefined },
      ...hunks.flatMap((hunk) =>
        linesOf(hunk).map((line) => ({
          path: toText(newPath),
          text: line.sign + toText(line.text),
          patchLine: line.patchLine,
        })),
      ),
    ]);
    return [...inMessage, ...inDiff]
      .filter((line) => line.text.toLowerCase().includes(wanted))
      .map((line) => ({ ...line, mailId, number }));
  });
  return hits.slice(0, MOST_HITS).map((hit) => ({ ...hit, text: hit.text.slice(0, 300).trimEnd() }));
}
