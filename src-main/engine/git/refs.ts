import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { statIfPresent } from '../files';
import { type ObjectId, emptyTreeId, nullId } from '../objects/object';
import type { Repository } from './repository';
import type { RunOptions } from './runner';

export interface Head {
  /** The branch's full name, or "HEAD" when detached. */
  ref: string;
  /** Absent on an unborn branch. */
  commit?: ObjectId;
  tree: ObjectId;
}

export interface RefUpdate {
  ref: string;
  /** Absent to delete the ref. */
  to?: ObjectId;
  /** The value that the ref must still have; `null` if it must not exist. */
  expected?: ObjectId | null;
}

export const branchName = (ref: string): string => ref.replace(/^refs\/heads\//, '');

export async function readHead({ git, algorithm }: Repository): Promise<Head> {
  const answer = await git.optionalLine([
    'rev-parse',
    'HEAD',
    'HEAD^{tree}',
    '--symbolic-full-name',
    'HEAD',
    '--',
  ]);
  const [commit, tree, ref] = answer?.split('\n') ?? [];
  if (commit && tree && ref?.match(/^(HEAD$|refs\/)/)) return { ref, commit, tree };
  const branch = await git.optionalLine(['symbolic-ref', '-q', 'HEAD']);
  return { ref: branch ?? 'HEAD', commit, tree: tree ?? emptyTreeId(algorithm) };
}

/** Where the branch is a plain file, that spares starting git. */
export async function isHeadAt(repository: Repository, { ref, commit }: Head): Promise<boolean> {
  const holds = (file: string, line: string): boolean => {
    const stat = statIfPresent(file);
    return stat !== undefined && stat.isFile() && readFileSync(file, 'utf8') === `${line}\n`;
  };
  const { gitDir, commonDir } = repository;
  if (commit && holds(join(gitDir, 'HEAD'), `ref: ${ref}`) && holds(join(commonDir, ref), commit))
    return true;
  const head = await readHead(repository);
  return head.ref === ref && head.commit === commit;
}

export function resolveCommit({ git }: Repository, name: string): Promise<ObjectId | undefined> {
  return git.optionalLine(['rev-parse', '--verify', '-q', '--end-of-options', `${name}^{commit}`]);
}

export function treeOf(repository: Repository, commit: ObjectId | undefined): Promise<ObjectId> {
  if (!commit) return Promise.resolve(emptyTreeId(repository.algorithm));
  return repository.git.line(['rev-parse', '--verify', `${commit}^{tree}`]);
}

/** All of the updates, or none. */
export async function updateRefs(
  { git, algorithm }: Repository,
  updates: RefUpdate[],
  reflog: string,
  options?: RunOptions,
): Promise<void> {
  const commands = updates.map(({ ref, to, expected }) => {
    const old = expected === null ? nullId(algorithm) : (expected ?? '');
    return `update ${ref}\0${to ?? nullId(algorithm)}\0${old}\0`;
  });
  await git.run(['update-ref', '--no-deref', '-m', reflog, '-z', '--stdin'], {
    ...options,
    input: commands.join(''),
  });
}

/** Oldest first. */
export async function commitsBetween(
  { git }: Repository,
  from: ObjectId | undefined,
  to: ObjectId,
): Promise<ObjectId[]> {
  const output = await git.line([
    'rev-list',
    '--reverse',
    '--first-parent',
    to,
    ...(from ? [`^${from}`] : []),
    '--',
  ]);
  return output ? output.split('\n') : [];
}
