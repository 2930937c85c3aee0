import { type ByteString, joinNul, splitNul } from '../bytes';
import { type HashAlgorithm, nullId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { type Git, gitFailure } from './runner';

export interface IndexEntry extends TreeEntry {
  path: RepoPath;
  /** 0 when merged; in a conflict, 1 for the ancestor, 2 for the branch and 3 for the patch. */
  stage: number;
}

/** git on a copy of the index. Writing that must not expire the shared part of a split index, which the real one needs (config.test.ts). */
export const onIndexCopy = (git: Git, file: string): Git =>
  git.with({ GIT_INDEX_FILE: file }).configured({ 'splitIndex.sharedIndexExpire': 'never' });

/** git on an index that has nothing to do with the repository's, and is no business of its hooks. */
export const onScratchIndex = (git: Git, file: string): Git =>
  onIndexCopy(git, file).configured({
    'core.splitIndex': 'false',
    'core.fsmonitor': 'false',
    'core.hooksPath': '/dev/null',
  });

export function parseIndexEntry(record: ByteString): IndexEntry {
  const tab = record.indexOf('\t');
  const [mode = '', id = '', stage] = record.slice(0, tab).split(' ');
  return { mode: parseInt(mode, 8), id, stage: Number(stage), path: record.slice(tab + 1) };
}

export async function listIndex(git: Git, which: '--stage' | '--unmerged'): Promise<IndexEntry[]> {
  return splitNul(await git.run(['ls-files', '-z', which])).map(parseIndexEntry);
}

/** Drops every stage of the `removed` paths and of the entries' paths, then adds the entries. */
export async function writeIndexEntries(
  git: Git,
  algorithm: HashAlgorithm,
  entries: IndexEntry[],
  removed: RepoPath[] = [],
): Promise<void> {
  const cleared = new Set([...removed, ...entries.map((entry) => entry.path)]);
  const records = [
    ...Array.from(cleared, (path) => `0 ${nullId(algorithm)}\t${path}`),
    ...entries.map(({ mode, id, stage, path }) => `${mode.toString(8)} ${id} ${stage}\t${path}`),
  ];
  await git.run(['update-index', '-z', '--index-info'], { input: joinNul(records) });
}

/** Makes the index agree with the work tree at `paths`, as `git add` does. */
export async function stagePaths(git: Git, paths: RepoPath[]): Promise<void> {
  await git.run(['update-index', '--add', '--remove', '-z', '--stdin'], { input: joinNul(paths) });
}

/** Writes `paths` from the index to the work tree, over whatever is there, and outside a sparse checkout too. */
export async function checkOutPaths(git: Git, paths: RepoPath[]): Promise<void> {
  await git.run(['checkout-index', '--force', '--index', '--ignore-skip-worktree-bits', '-z', '--stdin'], {
    input: joinNul(paths),
  });
}

/** Writes those of `paths` that the work tree lacks and a sparse checkout wants. */
export async function checkOutMissing(git: Git, paths: RepoPath[]): Promise<void> {
  if (paths.length === 0) return;
  const args = ['checkout-index', '--quiet', '-z', '--stdin'];
  const result = await git.attempt(args, { input: joinNul(paths) });
  // With --quiet it still exits with 1 for paths outside a sparse checkout, but says nothing of them.
  if (result.code !== 0 && result.stderr !== '') throw gitFailure(args, result);
}

export async function refreshIndex(git: Git): Promise<void> {
  // It exits with 1 for files that really changed, which is no failure here.
  await git.attempt(['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh']);
}
