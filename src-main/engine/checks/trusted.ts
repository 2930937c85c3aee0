import { Session } from '../am/session';
import { readHead } from '../git/refs';
import type { Repository } from '../git/repository';
import { finishedApplies } from '../land/apply-log';
import type { ObjectId } from '../objects/object';

/**
 * The commit whose programs may be run unasked: the user's branch, without the patches of a stopped run, and without
 * those that were applied last and are not upstream yet. To apply a patch in order to look at it is not to vouch for it.
 */
export async function trustedCommit(repository: Repository): Promise<ObjectId | undefined> {
  const session = new Session(repository);
  let commit = session.exists ? await session.start() : (await readHead(repository)).commit;
  for (const { before, after } of finishedApplies(repository).reverse()) {
    if (after !== commit) continue;
    if ((await repository.git.attempt(['merge-base', '--is-ancestor', after, '@{upstream}'])).code === 0)
      break;
    commit = before;
  }
  return commit;
}
