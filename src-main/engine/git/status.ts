import { join } from 'node:path';
import { splitNul } from '../bytes';
import { statIfPresent } from '../files';
import type { RepoPath } from '../patch/model';
import type { Repository } from './repository';

export interface Status {
  /** Where the index differs from HEAD, unmerged paths included. */
  staged: RepoPath[];
  unmerged: RepoPath[];
  /** Where the work tree has other content than the index. A file that is merely gone is not among them. */
  edited: Set<RepoPath>;
}

/** Writes nothing, not even a refreshed index. */
export async function readStatus({ git }: Repository): Promise<Status> {
  const flags = ['--porcelain', '-z', '--untracked-files=no', '--no-renames', '--ignore-submodules=dirty'];
  const status: Status = { staged: [], unmerged: [], edited: new Set() };
  for (const record of splitNul(await git.run(['--no-optional-locks', 'status', ...flags]))) {
    const [state, path] = [record.slice(0, 2), record.slice(3)];
    if (state[0] !== ' ') status.staged.push(path);
    if (/U|AA|DD/.test(state)) status.unmerged.push(path);
    else if (/.[MTA]/.test(state)) status.edited.add(path);
  }
  return status;
}

const OPERATION_MARKERS = [
  ['rebase-merge', 'rebase'],
  ['rebase-apply/rebasing', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
] as const;

/** The git command that is waiting to be continued or aborted, if any but am is. */
export function operationInProgress({ gitDir }: Repository): string | undefined {
  return OPERATION_MARKERS.find(([marker]) => statIfPresent(join(gitDir, marker)))?.[1];
}
