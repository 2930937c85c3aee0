import { join, resolve, sep } from 'node:path';
import { fromText } from '../bytes';
import type { Share, WriteOptions } from '../files';
import type { HashAlgorithm } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { Problem } from '../problem';
import { type Config, readConfig } from './config';
import { type Environment, Git, gitComplaint } from './runner';
import { sharingBy } from './sharing';
import { type GitVersion, readGitVersion } from './version';

/** What there is even outside a repository. */
export interface Surroundings {
  git: Git;
  version: GitVersion;
  config: Config;
}

/** Its `git` runs at `root`. */
export interface Repository extends Surroundings {
  /** The top of the work tree, or the git folder where there is none. */
  root: string;
  hasWorkTree: boolean;
  /** The folder that it was opened from, below `root`, with a final slash unless empty. */
  prefix: RepoPath;
  gitDir: string;
  /** What linked work trees share. */
  commonDir: string;
  indexFile: string;
  objectsDir: string;
  hooksDir: string;
  algorithm: HashAlgorithm;
  /** For what we make in the git folder. */
  share: Share | undefined;
  /** Whether objects that a partial clone lacks are fetched. */
  fetches?: boolean;
}

const LAYOUT_QUESTIONS = [
  ...['--show-object-format', '--path-format=absolute', '--git-dir', '--git-common-dir'],
  ...['--git-path', 'index', '--git-path', 'objects', '--git-path', 'hooks', '--show-prefix'],
  // Last, since git stops at it where there is no work tree.
  '--show-toplevel',
];

/** `repository` is a Problem where `folder` is in none. */
export async function lookAround(
  folder: string,
  env: Environment = process.env,
): Promise<Surroundings & { repository: Repository | Problem }> {
  const git = new Git(resolve(folder), env);
  const [version, config, layout] = await Promise.all([
    readGitVersion(git),
    readConfig(git),
    git.attempt(['rev-parse', ...LAYOUT_QUESTIONS]),
  ]);
  const [algorithm, gitDir, commonDir, indexFile, objectsDir, hooksDir, prefix = '', top] = layout.stdout
    .toString()
    .split('\n');
  if (!gitDir || !commonDir || !indexFile || !objectsDir || !hooksDir) {
    const repository = new Problem(
      'no-repository',
      `${git.cwd} is not in a git repository that can be opened`,
      ['Choose a folder that was made by "git clone" or "git init".', `git says: ${gitComplaint(layout)}`],
    );
    return { git, version, config, repository };
  }

  const root = resolve(top || gitDir);
  // These may be relative to the folder that we are leaving.
  const anchored =
    env.GIT_DIR || env.GIT_WORK_TREE ? { GIT_DIR: gitDir, GIT_WORK_TREE: top || undefined } : {};
  const repository: Repository = {
    git: git.with(anchored, root),
    version,
    config,
    root,
    hasWorkTree: Boolean(top),
    prefix: fromText(prefix),
    gitDir,
    commonDir,
    indexFile,
    objectsDir,
    hooksDir,
    algorithm: algorithm === 'sha256' ? 'sha256' : 'sha1',
    share: sharingBy(config),
  };
  return { git, version, config, repository };
}

export async function openRepository(folder: string, env?: Environment): Promise<Repository> {
  const { repository } = await lookAround(folder, env);
  if (repository instanceof Problem) throw repository;
  return repository;
}

/** For work that the user has asked for. A forecast never fetches. */
export const fetching = (repository: Repository): Repository => ({ ...repository, fetches: true });

// What "git rev-parse --local-env-vars" lists, without the config that "git -c" hands down.
const PLACING_VARIABLES =
  /^GIT_(DIR|(IMPLICIT_)?WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|NAMESPACE|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES)|(GRAFT|SHALLOW)_FILE|QUARANTINE_PATH)$/;

/** Our environment without what ties git to one repository, as git's aliases and hooks inherit it. */
export const unplacedEnvironment = (): Environment =>
  Object.fromEntries(Object.entries(process.env).filter(([name]) => !PLACING_VARIABLES.test(name)));

/** The repository that `folder` is in. An inherited GIT_DIR counts only if its GIT_WORK_TREE is the one home of that folder. */
export async function openChosenRepository(folder: string): Promise<Repository> {
  const { repository } = await lookAround(folder, unplacedEnvironment());
  if (!(repository instanceof Problem)) return repository;
  const { GIT_DIR, GIT_WORK_TREE } = process.env;
  if (!GIT_DIR || !GIT_WORK_TREE || !`${resolve(folder)}${sep}`.startsWith(`${resolve(GIT_WORK_TREE)}${sep}`))
    throw repository;
  return openRepository(folder, {
    ...unplacedEnvironment(),
    GIT_DIR: resolve(GIT_DIR),
    GIT_WORK_TREE: resolve(GIT_WORK_TREE),
  });
}

export function requireWorkTree(repository: Repository): void {
  if (repository.hasWorkTree) return;
  throw new Problem('no-repository', `${repository.root} has no work tree to apply patches in`, [
    'Clone it, and open the clone.',
  ]);
}

/** A path in patchdesk's own folder, of which each work tree has one. */
export const ownPath = (repository: Repository, name: string): string =>
  join(repository.gitDir, 'patchdesk', name);

/** How to write a file of the git folder that must outlast a power cut. */
export const durablyIn = ({ share }: Repository): WriteOptions => ({ durable: true, share });

/** As bytes, since a path need not be UTF-8. */
export function workTreePath(root: string, path: RepoPath): Buffer {
  const relative = Buffer.from(path, 'latin1');
  return path.startsWith('/') ? relative : Buffer.concat([Buffer.from(`${root}/`), relative]);
}
