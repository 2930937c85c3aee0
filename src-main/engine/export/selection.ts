import { patchIds } from '../git/diffs';
import { listRevisions } from '../git/log';
import { branchName } from '../git/refs';
import type { Git } from '../git/runner';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';

export interface Selection {
  /** Oldest first, without merges. */
  commits: ObjectId[];
  /** The commit that they build on, if there is just one. */
  origin?: ObjectId;
  /** The branch whose description serves the cover letter. */
  branch?: string;
  paths: string[];
}

export interface RevisionQuery {
  /** Revisions and then paths, as typed. */
  words: string[];
  /** Flags for `git rev-list`, such as `--max-count`. */
  walkFlags: string[];
  /** A single revision stands for its whole history, not for what HEAD has beyond it. */
  fromRoot: boolean;
  ignoreIfInUpstream: boolean;
}

const REVISION = /^\^?([0-9a-f]{40}|[0-9a-f]{64})$/;

export async function selectCommits(git: Git, query: RevisionQuery): Promise<Selection> {
  const parsed = query.words.length > 0 ? (await git.line(['rev-parse', ...query.words])).split('\n') : [];
  const firstPath = parsed.findIndex((word) => !REVISION.test(word));
  const revisions = firstPath < 0 ? parsed : parsed.slice(0, firstPath);
  const paths = firstPath < 0 ? [] : parsed.slice(parsed[firstPath] === '--' ? firstPath + 1 : firstPath);

  if (revisions.length === 0) revisions.push('HEAD');
  const counted = query.walkFlags.some((flag) => flag.startsWith('--max-count='));
  const sinceForm = revisions.length === 1 && !counted && !query.fromRoot;
  const range = sinceForm ? [`^${revisions[0]?.replace('^', '')}`, 'HEAD'] : revisions;

  const [listed, branch] = await Promise.all([
    listRevisions(git, ['--no-merges', '--boundary', ...query.walkFlags, ...range, '--', ...paths]),
    namedBranch(git, sinceForm || query.words.length === 0 ? ['HEAD'] : query.words),
  ]);
  const boundary = listed.filter((line) => line.startsWith('-'));
  let commits = listed.filter((line) => !line.startsWith('-')).reverse();
  if (query.ignoreIfInUpstream) commits = await withoutUpstreamed(git, commits, range);
  return { commits, origin: boundary.length === 1 ? boundary[0]?.slice(1) : undefined, branch, paths };
}

async function namedBranch(git: Git, words: string[]): Promise<string | undefined> {
  const names =
    (await git.optionalLine(['rev-parse', '--revs-only', '--symbolic-full-name', ...words]))?.split('\n') ??
    [];
  const [tip, ...otherTips] = names.filter((name) => !name.startsWith('^'));
  return tip?.startsWith('refs/heads/') && otherTips.length === 0 ? branchName(tip) : undefined;
}

async function withoutUpstreamed(git: Git, commits: ObjectId[], range: string[]): Promise<ObjectId[]> {
  const upstream = range.find((revision) => revision.startsWith('^'))?.slice(1);
  const tip = range.find((revision) => !revision.startsWith('^'));
  if (range.length !== 2 || !upstream || !tip)
    throw new Problem('usage', '--ignore-if-in-upstream needs exactly one range');
  const theirs = await listRevisions(git, ['--no-merges', upstream, `^${tip}`, '--']);
  const ids = await patchIds(git, [...theirs, ...commits]);
  const known = new Set(theirs.map((commit) => ids.get(commit)));
  return commits.filter((commit) => !known.has(ids.get(commit)));
}
