import { type ByteString, joinNul, splitNul } from '../bytes';
import { type HashAlgorithm, nullId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import type { Git } from './runner';

export interface IndexEntry extends TreeEntry {
  path: RepoPath;
  /** 0 when merged; in a conflict, 1 for the ancestor, 2 for the branch and 3 for the patch. */
  stage: number;
}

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

/** Writes `paths` from the index to the work tree, over whatever is there. */
export async function checkOutPaths(git: Git, paths: RepoPath[]): Promise<void> {
  await git.run(['checkout-index', '--force', '--index', '-z', '--stdin'], { input: joinNul(paths) });
}

export async function refreshIndex(git: Git): Promise<void> {
  // It exits with 1 for files that really changed, which is no failure here.
  await git.attempt(['update-index', '-q', '--unmerged', '--ignore-submodules', '--refresh']);
}
