import { shortId } from '../../../shared/words';
import { withObjectStore } from '../git/object-store';
import { type Head, branchName, readHead, treeOf } from '../git/refs';
import { type Repository, requireWorkTree } from '../git/repository';
import { readStatus } from '../git/status';
import { diffTrees } from '../git/trees';
import { Problem } from '../problem';
import { type FinishedApply, finishedApplies } from './apply-log';
import { unfinishedLanding } from './journal';
import { land } from './land';
import { WorkTreeGuard, otherOperation } from './obstacles';
import { Session } from '../am/session';

/** The last apply, if the branch is still where it left it. Otherwise, why it cannot be taken back. */
export function undoableApply(repository: Repository, head: Head): FinishedApply | Problem {
  if (new Session(repository).exists) {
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
export async function undoApply(repository: Repository): Promise<FinishedApply & { keptAs: string }> {
  requireWorkTree(repository);
  const [head, status] = await Promise.all([readHead(repository), readStatus(repository)]);
  const apply =
    unfinishedLanding(repository) ?? otherOperation(repository) ?? undoableApply(repository, head);
  if (apply instanceof Problem) throw apply;

  const tree = await treeOf(repository, apply.before);
  const uncommitted = new Set([...status.edited, ...status.staged]);
  const obstacle = await withObjectStore(repository, async (store) =>
    new WorkTreeGuard(repository, store, head.tree, uncommitted).obstacleTo(
      await diffTrees(store, head.tree, tree),
    ),
  );
  if (obstacle)
    throw new Problem('dirty', `undoing would lose later work. ${obstacle.message}`, obstacle.hints);

  const keptAs = `refs/patchdesk/undone/${apply.after.slice(0, 12)}`;
  await land(repository, {
    head,
    checkout: { from: 'head', to: tree },
    moveBranch: { to: apply.before },
    otherRefs: [{ ref: keptAs, to: apply.after }],
    reflog: 'am --undo',
    bookkeeping: { forget: apply },
  });
  return { ...apply, keptAs };
}
