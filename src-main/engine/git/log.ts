import { type ByteString, splitNul, toByteString } from '../bytes';
import type { ObjectId } from '../objects/object';
import type { Git } from './runner';

/** `git log`, with the settings that would change its output switched off. */
export const PLAIN_LOG = ['log', '--no-show-signature', '--no-color', '--no-decorate', '--no-patch', '-z'];

/** One record for each of `commits`, in their order. */
export async function describeCommits(git: Git, commits: ObjectId[], flags: string[]): Promise<ByteString[]> {
  if (commits.length === 0) return [];
  const output = await git.run([...PLAIN_LOG, '--no-walk=unsorted', '--stdin', ...flags], {
    input: `${commits.join('\n')}\n`,
  });
  return output.at(-1) === 0 ? splitNul(output) : toByteString(output).split('\0');
}

export async function listRevisions(git: Git, args: string[], input?: string[]): Promise<string[]> {
  const output = await git.line(['rev-list', ...(input ? ['--stdin'] : []), ...args], {
    input: input && `${input.join('\n')}\n`,
  });
  return output ? output.split('\n') : [];
}
