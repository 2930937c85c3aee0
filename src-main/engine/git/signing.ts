import { toBuffer, toText } from '../bytes';
import type { Commit, Identity } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { Repository } from './repository';

const gitDate = ({ time }: Identity): string => `@${time.seconds} ${time.zone}`;

/** Lets git write and sign `commit`, whose tree and parents must be stored. An empty `key` is the configured one. */
export function writeSignedCommit({ git }: Repository, commit: Commit, key: string): Promise<ObjectId> {
  const env = {
    GIT_AUTHOR_NAME: toText(commit.author.name),
    GIT_AUTHOR_EMAIL: toText(commit.author.email),
    GIT_AUTHOR_DATE: gitDate(commit.author),
    GIT_COMMITTER_DATE: gitDate(commit.committer),
  };
  const parents = commit.parents.flatMap((parent) => ['-p', parent]);
  return git
    .with(env)
    .line(['commit-tree', `-S${key}`, ...parents, commit.tree], { input: toBuffer(commit.message) });
}
