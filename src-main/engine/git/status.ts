import { join } from 'node:path';
import { splitNul } from '../bytes';
import { statIfPresent } from '../files';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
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

/** The `staged` of a status, without a look at the work tree. */
export async function stagedPaths({ git }: Repository, headTree: ObjectId): Promise<RepoPath[]> {
  const flags = [
    '--cached',
    '--name-only',
    '-z',
    '--no-renames',
    '--ita-invisible-in-index',
    '--ignore-submodules=none',
  ];
  return splitNul(await git.forBulkWork.run(['diff-index', ...flags, headTree, '--']));
}

/** The paths whose edits a status does not see: those marked assume-unchanged or skip-worktree. */
export async function unwatchedPaths({ git }: Repository): Promise<Set<RepoPath>> {
  const records = splitNul(await git.run(['ls-files', '-v', '-z', '--sparse']));
  return new Set(records.filter((record) => /^[a-zS]/.test(record)).map((record) => record.slice(2)));
}

const OPERATION_MARKERS = [
  ['rebase-merge', 'rebase'],
  ['rebase-apply/rebasing', 'rebase'],
  ['MERGE_HEAD', 'merge'],
  ['CHERRY_PICK_HEAD', 'cherry-pick'],
  ['REVERT_HEAD', 'revert'],
] as const;

/** The git command that is waiting to be continued or aborted, if any but am is. */
export function operationInProgress({ git, gitDir, config }: Repository): string | undefined {
  const hasReftable = config.string('extensions.refStorage')?.startsWith('reftable');
  const isThere = (marker: string): boolean =>
    hasReftable && ['CHERRY_PICK_HEAD', 'REVERT_HEAD'].includes(marker)
      ? git.succeedsNow(['show-ref', '--verify', '--quiet', marker])
      : statIfPresent(join(gitDir, marker)) !== undefined;
  return OPERATION_MARKERS.find(([marker]) => isThere(marker))?.[1];
}
