/** A mailed series as a merge: its patches on the commit that they were written on, and its cover letter as the message. */
import type { Choice } from '../../../shared/choice';
import type { AmHost } from '../../engine/am/host';
import { toText, trim } from '../../engine/bytes';
import { type Head, resolveCommit, treeOf } from '../../engine/git/refs';
import { isAncestor } from '../../engine/merge/forecast';
import { commitBeside } from '../../engine/merge/side-branch';
import type { ObjectId } from '../../engine/objects/object';
import { Problem } from '../../engine/problem';
import { linesNamed } from '../../engine/review/find-base';
import { type SeriesVersion, membersOf } from '../../engine/series/group';
import { beforeSignature } from '../../engine/series/trailers';
import type { Made } from '../../engine/store/facts';
import { type PlannedPatch, type SeriesPlans, stops, targetHead } from '../review/series-plan';
import { findBase } from '../review/series-tools';
import type { Workspace } from '../workspace';

// The shortlog, the diffstat, or the notes below a "---".
const END_OF_BLURB = /^(?:\S.* \(\d+\):\n {2}\S| \S.* \| +(?:\d+|Bin)|---[ \t]*$)/m;

export function mergeMessageOf({ title, cover, patches }: SeriesVersion): string {
  const sender = (cover ?? patches[0])?.mail.sender;
  const [blurb = ''] = beforeSignature(cover?.mail.text ?? '').split(END_OF_BLURB);
  const subjects = patches.map(({ mail }) => `  ${mail.title}`).join('\n');
  const words = trim(blurb) && sender ? `${sender.name} <${sender.email}> says:\n\n${trim(blurb)}\n\n` : '';
  return toText(`Merge patch series "${title}"\n\n${words}* patches:\n${subjects}`);
}

/** Of the commits that the branch has, the one that the series names, or else its tip, or else one that fits. */
export async function baseFor(
  workspace: Workspace,
  plans: SeriesPlans,
  choice: Choice,
): Promise<{ base: Head & { commit: ObjectId }; isOnHead: boolean }> {
  const repository = workspace.requireRepository();
  const head = await targetHead(repository, choice.target);
  const tip = head.commit;
  if (!tip) throw new Problem('state', 'the branch has no commit to merge into');
  const texts = membersOf(workspace.queue.version(choice.versionId)).map(({ mail }) =>
    mail.letter.raw.slice(-20_000),
  );
  const candidates = [
    () => resolveCommit(repository, linesNamed('base-commit', texts)[0] ?? ''),
    () => Promise.resolve(tip),
    async () => (await findBase(workspace, plans, choice)).found?.commit,
  ];
  for (const candidate of candidates) {
    const commit = await candidate();
    if (!commit || !(await isAncestor(repository, commit, tip))) continue;
    const base = { ref: head.ref, commit, tree: await treeOf(repository, commit) };
    const { patches } = await plans.planAfresh(choice, base);
    if (!patches.some((patch) => patch.taken && stops(patch))) return { base, isOnHead: commit === tip };
  }
  throw new Problem(
    'does-not-apply',
    'the branch has no commit on which all the ticked patches apply, so there is nothing to merge',
    ['Apply them one after another, which lets you resolve each.'],
  );
}

/** Gives the new commits, oldest first. */
export async function commitSeries(
  workspace: Workspace,
  plans: SeriesPlans,
  choice: Choice,
  onOutput: AmHost['hookOutput'],
): Promise<Made[]> {
  const { base } = await baseFor(workspace, plans, choice);
  let made: Made[] = [];
  await plans.planAfresh(choice, base, {
    fetches: true,
    inspect: async ({ patches, options }, { store }) => {
      const taken: PlannedPatch[] = patches.filter((patch) => patch.taken && patch.step?.author);
      const commits = await commitBeside(
        store,
        base.commit,
        taken.flatMap(({ step }) => step ?? []),
        options,
        onOutput,
      );
      made = commits.map((commit, index) => ({
        mailId: taken[index]?.member.mail.id ?? '',
        commit,
        time: Math.floor(Date.now() / 1000),
      }));
    },
  });
  return made;
}
