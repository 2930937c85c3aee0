import { randomBytes } from 'node:crypto';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteString, toByteString } from '../bytes';
import type { ObjectId } from '../objects/object';
import { onScratchIndex } from './index-file';
import type { Git } from './runner';

const COMMITS_WORTH_A_PROCESS = 50;
const MOST_PROCESSES = 4;

/**
 * With an index, diff-tree reads a file from the work tree in place of its blob if it looks unchanged, though a filter
 * that is gone may have written it (export/compose.test.ts). So it is pointed at an index that does not exist.
 */
const withoutIndex = (git: Git): Git =>
  onScratchIndex(git, join(tmpdir(), `patchdesk-no-index-${randomBytes(16).toString('hex')}`));

/** Each commit's diff against its parent. A long series is shared among the cores. */
export async function diffCommits(
  git: Git,
  commits: ObjectId[],
  flags: string[],
  paths: string[] = [],
): Promise<ByteString[]> {
  const processes = Math.min(
    Math.ceil(commits.length / COMMITS_WORTH_A_PROCESS),
    availableParallelism(),
    MOST_PROCESSES,
  );
  const share = Math.ceil(commits.length / processes);
  const shares = Array.from({ length: processes }, (_, index) =>
    commits.slice(index * share, (index + 1) * share),
  );
  return (
    await Promise.all(shares.map((own) => diffInOneProcess(withoutIndex(git).forBulkWork, own, flags, paths)))
  ).flat();
}

async function diffInOneProcess(
  git: Git,
  commits: ObjectId[],
  flags: string[],
  paths: string[],
): Promise<ByteString[]> {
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
    await withoutIndex(git).run([
      'diff-tree',
      '-r',
      '--no-color',
      ...flags,
      '--end-of-options',
      from,
      to,
      '--',
      ...paths,
    ]),
  );
}

/** The stable patch ID of each commit that changes something. */
export async function patchIds(git: Git, commits: ObjectId[]): Promise<Map<ObjectId, string>> {
  if (commits.length === 0) return new Map();
  const diffs = await withoutIndex(git).run(['diff-tree', '--stdin', '--root', '-p', '--full-index'], {
    input: `${commits.join('\n')}\n`,
  });
  const lines = (await git.line(['patch-id', '--stable'], { input: diffs })).split('\n').filter(Boolean);
  return new Map(lines.map((line) => line.split(' ').reverse() as [ObjectId, string]));
}
