/** Questions about a series as a whole. */
import type { BaseView, ComparedPatch, TextHit } from '../../../shared/api/review';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { Choice } from '../../../shared/choice';
import type { FileView } from '../../../shared/diff';
import { shortId } from '../../../shared/words';
import { toBuffer, toText } from '../../engine/bytes';
import { withObjectStore } from '../../engine/git/object-store';
import { treeOf } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { inScratchObjects } from '../../engine/git/scratch';
import { linesOf } from '../../engine/patch/hunks';
import { type PatchMail, readPatchMail, subjectOf } from '../../engine/plan/patch-mail';
import { Planner } from '../../engine/plan/planner';
import { comparableText, pairPatches } from '../../engine/review/compare';
import { baseCandidates, missingPrerequisites } from '../../engine/review/find-base';
import { wholeContents } from '../common/diff/contents';
import { tokenFor } from '../common/diff/file-views';
import { treeDiffViews } from '../common/diff/tree-diff';
import { membersOf } from '../queue/queue';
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

async function plainReadings(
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

export async function compareVersions(
  workspace: Workspace,
  from: string,
  to: string,
): Promise<ComparedPatch[]> {
  const [older = [], newer = []] = await Promise.all(
    [from, to].map(async (id) => (await plainReadings(workspace, id)).filter(({ number }) => number > 0)),
  );
  const pairs = pairPatches(
    older.map(({ mail }) => mail),
    newer.map(({ mail }) => mail),
  );
  const rows = [
    ...newer.map((patch, index) => ({ before: older[pairs[index] ?? -1], after: patch })),
    ...older
      .filter((_, index) => !pairs.includes(index))
      .map((patch) => ({ before: patch, after: undefined })),
  ];
  return rows.map(({ before, after }) => {
    const [oldText, newText] = [before, after].map((patch) => patch && toBuffer(comparableText(patch.mail)));
    const title = toText(subjectOf((after ?? before)?.mail ?? { message: '' }));
    const file: FileView = {
      token: workspace.contents.offer(tokenFor(oldText, newText), () => wholeContents(oldText, newText)),
      kind: !before ? 'create' : !after ? 'delete' : 'modify',
      ...{
        path: 'patch.diff',
        oldPath: 'patch.diff',
        binary: false,
        added: 0,
        removed: 0,
        context: 'branch',
        hunks: [],
        places: [],
        checks: [],
      },
    };
    const status = !oldText ? 'new' : !newText ? 'gone' : oldText.equals(newText) ? 'same' : 'changed';
    return { status, title, oldNumber: before?.number, newNumber: after?.number, file };
  });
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
