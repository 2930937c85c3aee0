import { someOf } from '../../../shared/words';
import { toText } from '../bytes';
import type { Repository } from '../git/repository';
import { operationInProgress } from '../git/status';
import type { RepoPath } from '../objects/paths';
import { Problem } from '../problem';

export function otherOperation(repository: Repository): Problem | undefined {
  const operation = operationInProgress(repository);
  if (!operation) return undefined;
  return new Problem('busy', `a ${operation} is in progress in this repository`, [
    `Finish it with "git ${operation} --continue", or give it up with "git ${operation} --abort".`,
  ]);
}

export function dirtyIndex(staged: RepoPath[]): Problem | undefined {
  if (staged.length === 0) return undefined;
  return new Problem('dirty', `Dirty index: cannot apply patches (dirty: ${someOf(staged.map(toText), 8)})`, [
    'Commit the staged changes, or put them aside with "git stash".',
  ]);
}
