/** Gives commits of the checked-out branch new messages. No tree changes, so no file does. */
import type { ByteString } from '../bytes';
import { readCommitter } from '../git/identity';
import { withObjectStore } from '../git/object-store';
import { type Head, branchName, readHead, resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { writeSignedCommit } from '../git/signing';
import { AmState } from '../git/am-state';
import { parseCommit, serializeCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { unfinishedLanding } from './journal';
import { land } from './land';
import { otherOperation } from './obstacles';

/** Holds the branch as it was before it became that commit. */
const keptRef = (after: ObjectId): string => `refs/patchdesk/reworded/${after.slice(0, 12)}`;

function requireFree(repository: Repository): void {
  const stopped = new AmState(repository).exists
    ? new Problem('busy', 'an apply is stopped, not finished')
    : undefined;
  const obstacle = unfinishedLanding(repository) ?? otherOperation(repository) ?? stopped;
  if (obstacle) throw obstacle;
}

/** `line` is the first parents from the oldest commit that changes up to `head`. Gives the new tip. */
export async function reword(
  repository: Repository,
  head: Head,
  line: ObjectId[],
  rewrite: (id: ObjectId, message: ByteString, encoding: string | undefined) => ByteString,
): Promise<ObjectId> {
  requireFree(repository);
  const committer = await readCommitter(repository);
  return withObjectStore(repository, async (store) => {
    let tip: ObjectId | undefined;
    for (const id of line) {
      const old = parseCommit(await store.read(id));
      const parents = tip ? [tip, ...old.parents.slice(1)] : old.parents;
      const commit = { ...old, parents, committer, message: rewrite(id, old.message, old.encoding) };
      tip = repository.config.boolean('commit.gpgSign')
        ? await writeSignedCommit(repository, commit, '')
        : store.add('commit', serializeCommit(commit));
    }
    const to = tip as ObjectId;
    await land(store, {
      head,
      moveBranch: { to },
      otherRefs: [{ ref: keptRef(to), to: head.commit }],
      reflog: 'trailers',
    });
    return to;
  });
}

export async function undoReword(repository: Repository): Promise<ObjectId> {
  requireFree(repository);
  const head = await readHead(repository);
  const to = head.commit && (await resolveCommit(repository, keptRef(head.commit)));
  if (!to)
    throw new Problem(
      'moved',
      `no trailers were collected on ${branchName(head.ref)}, or it has moved since`,
    );
  await withObjectStore(repository, (store) =>
    land(store, { head, moveBranch: { to }, reflog: 'trailers --undo' }),
  );
  return to;
}
