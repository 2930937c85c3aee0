/** Merges a commit into HEAD, through the same guard, journal and Undo as a run of patches. */
import { someOf } from '../../../shared/words';
import { whyNotStartable } from '../am/actions';
import { Committer } from '../am/commit';
import type { AmHost } from '../am/host';
import { type ByteString, firstLine, toText } from '../bytes';
import { Disk } from '../git/disk';
import { hasHook, runHook } from '../git/hooks';
import { readCommitter } from '../git/identity';
import { type ObjectStore, withObjectStore } from '../git/object-store';
import { type Head, readHead } from '../git/refs';
import type { Repository } from '../git/repository';
import { rerere } from '../git/rerere';
import { readStatus, stagedPaths } from '../git/status';
import type { Checkout } from '../land/checkout';
import { WorkTreeGuard } from '../land/guard';
import { unfinishedLanding } from '../land/journal';
import type { Keeping } from '../land/kept';
import { land } from '../land/land';
import { dirtyIndex } from '../land/obstacles';
import { tidyMessage } from '../mail/message';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import { Problem } from '../problem';
import { type PlannedMerge, planMerge } from './forecast';
import { type MergeNote, forgetMerge, messagePath, noteMerge, stoppedMerge, storedMessage } from './state';

export type MergeOutcome =
  { kind: 'finished'; before?: ObjectId; after: ObjectId } | { kind: 'stopped'; problem: Problem };

export interface Merging extends Pick<MergeNote, 'theirs' | 'tag' | 'mailId'> {
  message: ByteString;
  /** Where the branch has nothing of its own, it is only moved. */
  fastForwards: boolean;
}

type Host = Pick<AmHost, 'warn' | 'hookOutput' | 'onKept'>;

const HOOKS_BEFORE = ['pre-merge-commit', 'commit-msg'] as const;

export async function startMerge(
  repository: Repository,
  merging: Merging,
  options: AmOptions,
  host: Host,
): Promise<MergeOutcome> {
  const head = await readHead(repository);
  const refusal = whyNotStartable(repository) ?? dirtyIndex(await stagedPaths(repository, head.tree));
  if (refusal) throw refusal;
  return withObjectStore(repository, async (store) => {
    const plan = await planMerge(store, head, merging.theirs);
    if (plan.kind === 'merged-already') throw new Problem('state', 'the branch has these commits already');
    const guard = new WorkTreeGuard(store, head.tree);
    const obstacle = await guard.obstacleTo(plan.changes);
    if (obstacle) throw obstacle;
    const checkout: Checkout = {
      to: plan.tree,
      disk: guard.disk,
      keeping: { occasion: 'Overwritten by a merge', onKept: host.onKept },
    };
    if (!head.commit || (plan.kind === 'fast-forward' && merging.fastForwards))
      return finish(store, head, merging.theirs, 'Fast-forward', checkout, host);

    const committer = await Committer.create(repository, options);
    const message = committer.finalMessage(tidyMessage(merging.message));
    const hasHooks = options.verify && HOOKS_BEFORE.some((hook) => hasHook(repository, hook));
    if (plan.kind !== 'conflict' && !hasHooks)
      return finish(
        store,
        head,
        await commitMerge(store, options, head.commit, merging, plan.tree, message),
        message,
        checkout,
        host,
      );

    await land(store, {
      head,
      checkout: { ...checkout, stages: plan.stages },
      otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }],
    });
    const { theirs, tag, mailId } = merging;
    const note = { before: head.commit, theirs, tag, mailId, written: [] };
    noteMerge(repository, note, message);
    const said =
      plan.kind === 'conflict' &&
      (await rerere(repository, [`--${options.rerereAutoupdate ? '' : 'no-'}rerere-autoupdate`]));
    if (said) host.warn(said.trimEnd());
    noteMerge(repository, { ...note, written: writtenFor(repository, plan) }, message);
    if (plan.kind !== 'conflict') return continueMerge(repository, options, host);
    const paths = someOf([...new Set(plan.stages.map(({ path }) => toText(path)))]);
    return {
      kind: 'stopped',
      problem: new Problem('does-not-apply', `it conflicts with the branch in ${paths}`),
    };
  });
}

function writtenFor(repository: Repository, { changes, stages }: PlannedMerge): ObjectId[] {
  const disk = new Disk(repository);
  const files = changes.flatMap(({ path }) => disk.fileAt(path) ?? []).map((file) => disk.idOf(file));
  return [
    ...new Set([...changes.flatMap(({ after }) => after?.id ?? []), ...stages.map(({ id }) => id), ...files]),
  ];
}

async function commitMerge(
  store: ObjectStore,
  options: AmOptions,
  ours: ObjectId,
  { theirs, tag }: Pick<MergeNote, 'theirs' | 'tag'>,
  tree: ObjectId,
  message: ByteString,
): Promise<ObjectId> {
  const { repository } = store;
  const [committer, author] = await Promise.all([
    Committer.create(repository, options),
    readCommitter(repository, 'AUTHOR'),
  ]);
  return committer.commit(store, [ours, theirs], { tree, author, message, mergeTag: tag?.text });
}

async function finish(
  store: ObjectStore,
  head: Head,
  after: ObjectId,
  message: ByteString,
  checkout: Checkout | undefined,
  host: Host,
): Promise<MergeOutcome> {
  const { repository } = store;
  await land(store, {
    ...{ head, checkout, moveBranch: { to: after }, otherRefs: [{ ref: 'ORIG_HEAD', to: head.commit }] },
    reflog: `merge: ${toText(firstLine(message)).slice(0, 500)}`,
    bookkeeping: { remember: { ref: head.ref, before: head.commit, after } },
  });
  forgetMerge(repository);
  if (hasHook(repository, 'post-merge')) await runHook(repository, 'post-merge', ['0'], host.hookOutput);
  return { kind: 'finished', before: head.commit, after };
}

async function requireStopped(repository: Repository): Promise<{ head: Head; note: MergeNote }> {
  const head = await readHead(repository);
  const [unfinished, note] = [unfinishedLanding(repository), stoppedMerge(repository, head)];
  if (unfinished || !note) throw unfinished ?? new Problem('state', 'no merge is stopped');
  return { head, note };
}

/** Commits what is staged. */
export async function continueMerge(
  repository: Repository,
  options: AmOptions,
  host: Host,
): Promise<MergeOutcome> {
  const { head, note } = await requireStopped(repository);
  const { unmerged } = await readStatus(repository);
  if (unmerged.length > 0)
    return {
      kind: 'stopped',
      problem: new Problem('state', `conflicts are left in ${someOf(unmerged.map(toText))}`),
    };
  await rerere(repository);
  for (const hook of options.verify ? HOOKS_BEFORE : [])
    if (
      !(await runHook(
        repository,
        hook,
        hook === 'commit-msg' ? [messagePath(repository)] : [],
        host.hookOutput,
      ))
    )
      return { kind: 'stopped', problem: new Problem('hook', `the ${hook} hook refused it`) };
  const [tree, message] = [await repository.git.line(['write-tree']), tidyMessage(storedMessage(repository))];
  if (!message) throw new Problem('state', `the merge has no message: ${messagePath(repository)} is empty`);
  return withObjectStore(repository, async (store) =>
    finish(
      store,
      head,
      await commitMerge(store, options, note.before, note, tree, message),
      message,
      undefined,
      host,
    ),
  );
}

export const keepingInMerge = (
  repository: Repository,
  { mailId }: MergeNote,
  action: string,
  onKept: Host['onKept'],
): Keeping => ({
  ...{ mailId, onKept },
  occasion: `${action} at "${firstLine(storedMessage(repository))}"`,
});

/** What the user has resolved is kept first. */
export async function abortMerge(repository: Repository, onKept: Host['onKept']): Promise<void> {
  const { head, note } = await requireStopped(repository);
  const checkout = {
    to: head.tree,
    givesUp: { reproducible: new Set(note.written) },
    keeping: keepingInMerge(repository, note, 'Abort', onKept),
  };
  await rerere(repository, ['clear']);
  await withObjectStore(repository, (store) => land(store, { head, checkout }));
  forgetMerge(repository);
}
