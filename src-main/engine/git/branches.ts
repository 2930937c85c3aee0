import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { branchName, resolveCommit } from './refs';
import type { Repository } from './repository';

/** The local branches, the most recently changed first. */
export async function listBranches({ git }: Repository): Promise<string[]> {
  const output = await git.line([
    'for-each-ref',
    '--sort=-committerdate',
    '--format=%(refname)',
    'refs/heads',
  ]);
  return output.split('\n').filter(Boolean).map(branchName);
}

/** git refuses if that would lose an edit or overwrite an ignored file. */
export async function switchBranch({ git }: Repository, branch: string, createAt?: ObjectId): Promise<void> {
  if (
    branch.startsWith('-') ||
    (await git.optionalLine(['check-ref-format', `refs/heads/${branch}`])) === undefined
  ) {
    throw new Problem('usage', `"${branch}" is not a valid name for a branch`);
  }
  await git.run([
    'switch',
    '--quiet',
    '--no-guess',
    '--no-overwrite-ignore',
    ...(createAt ? [`--create=${branch}`, createAt] : [branch]),
  ]);
}

/** What the current branch's commits are to be sent to: its upstream, or else the project's main branch. */
export async function upstreamName(repository: Repository, branch: string): Promise<string | undefined> {
  for (const name of ['@{upstream}', 'refs/remotes/origin/HEAD', 'refs/heads/main', 'refs/heads/master']) {
    if (name === `refs/heads/${branch}`) return undefined;
    if (await resolveCommit(repository, name))
      return repository.git.line(['rev-parse', '--abbrev-ref', name]);
  }
  return undefined;
}
