import { shortId } from '../../../shared/words';
import { AmState } from '../git/am-state';
import { withObjectStore } from '../git/object-store';
import { type Head, branchName, readHead, treeOf } from '../git/refs';
import { type Repository, requireWorkTree } from '../git/repository';
import { stagedPaths } from '../git/status';
import { diffTrees } from '../git/trees';
import { Problem } from '../problem';
import { type FinishedApply, finishedApplies } from './apply-log';
import { WorkTreeGuard } from './guard';
import { unfinishedLanding } from './journal';
import type { KeptListener } from './kept';
import { land } from './land';
import { otherOperation } from './obstacles';

/** The last apply, if the branch is still where it left it. Otherwise, why it cannot be taken back. */
export function undoableApply(repository: Repository, head: Head): FinishedApply | Problem {
  if (new AmState(repository).exists) {
    return new Problem('busy', 'an apply is stopped, not finished', [
      'Run "patchdesk am --abort" to take it back.',
    ]);
  }
  const applies = finishedApplies(repository);
  const apply = applies.findLast(({ ref }) => ref === head.ref);
  const elsewhere = applies.at(-1);
  if (!apply) {
    const hints = elsewhere
      ? [`The last apply was on ${branchName(elsewhere.ref)}. Check that out first.`]
      : [];
    return new Problem('state', `there is no finished apply to undo on ${branchName(head.ref)}`, hints);
  }
  if (apply.after === head.commit) return apply;
  return new Problem(
    'moved',
    `${branchName(head.ref)} has moved since the last apply, so undoing it would lose later work`,
    [`The apply ended at ${shortId(apply.after)}. "git revert" takes commits back and keeps later ones.`],
  );
}

/** Takes back the last finished apply. Returns it, and the ref that keeps its commits. */
export async function undoApply(
  repository: Repository,
  onKept?: KeptListener,
): Promise<FinishedApply & { keptAs: string }> {
  requireWorkTree(repository);
  const head = await readHead(repository);
  const apply =
    unfinishedLanding(repository) ?? otherOperation(repository) ?? undoableApply(repository, head);
  if (apply instanceof Problem) throw apply;

  const to = await treeOf(repository, apply.before);
  const keptAs = `refs/patchdesk/undone/${apply.after.slice(0, 12)}`;
  await withObjectStore(repository, async (store) => {
    const guard = new WorkTreeGuard(store, head.tree, {
      staged: new Set(await stagedPaths(repository, head.tree)),
    });
    const obstacle = await guard.obstacleTo(await diffTrees(store, head.tree, to));
    if (obstacle)
      throw new Problem('dirty', `undoing would lose later work. ${obstacle.message}`, obstacle.hints);
    await land(store, {
      head,
      checkout: { to, disk: guard.disk, keeping: { occasion: 'Undo', onKept } },
      moveBranch: { to: apply.before },
      otherRefs: [{ ref: keptAs, to: apply.after }],
      reflog: 'am --undo',
      bookkeeping: { forget: apply },
    });
  });
  return { ...apply, keptAs };
}
