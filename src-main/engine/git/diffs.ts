import { randomBytes } from 'node:crypto';
import { type ByteString, toByteString } from '../bytes';
import type { ObjectId } from '../objects/object';
import type { Git } from './runner';

/** Each commit's diff against its parent, all from one git process. */
export async function diffCommits(
  git: Git,
  commits: ObjectId[],
  flags: string[],
  paths: string[] = [],
): Promise<ByteString[]> {
  if (commits.length === 0) return [];
  // diff-tree repeats an input line that names no commit, which marks where each diff ends.
  const marker = `#${randomBytes(16).toString('hex')}\n`;
  const args = [
    'diff-tree',
    '--stdin',
    '--root',
    '-r',
    '--no-commit-id',
    '--no-color',
    ...flags,
    '--',
    ...paths,
  ];
  const output = await git.run(args, { input: commits.map((commit) => `${commit}\n${marker}`).join('') });
  let start = 0;
  return commits.map(() => {
    const end = output.indexOf(marker, start);
    const diff = output.toString('latin1', start, end);
    start = end + marker.length;
    return diff;
  });
}

export async function diffRevisions(
  git: Git,
  from: string,
  to: string,
  flags: string[],
  paths: string[] = [],
): Promise<ByteString> {
  return toByteString(
    await git.run(['diff-tree', '-r', '--no-color', ...flags, '--end-of-options', from, to, '--', ...paths]),
  );
}

/** The stable patch ID of each commit that changes something. */
export async function patchIds(git: Git, commits: ObjectId[]): Promise<Map<ObjectId, string>> {
  if (commits.length === 0) return new Map();
  const diffs = await git.run(['diff-tree', '--stdin', '--root', '-p', '--full-index'], {
    input: `${commits.join('\n')}\n`,
  });
  const lines = (await git.line(['patch-id', '--stable'], { input: diffs })).split('\n').filter(Boolean);
  return new Map(lines.map((line) => line.split(' ').reverse() as [ObjectId, string]));
}
