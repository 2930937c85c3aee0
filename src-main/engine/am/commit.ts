import type { ByteString } from '../bytes';
import { readCommitter } from '../git/identity';
import type { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import { writeSignedCommit } from '../git/signing';
import { signOff } from '../mail/message';
import { type Commit, type Identity, formatPerson, serializeCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import { type AmOptions, commitEncoding } from '../plan/options';

/** Makes commits in the user's name. */
export class Committer {
  private constructor(
    private readonly repository: Repository,
    private readonly options: AmOptions,
    private readonly identity: Identity,
  ) {}

  static async create(repository: Repository, options: AmOptions): Promise<Committer> {
    return new Committer(repository, options, await readCommitter(repository));
  }

  finalMessage(message: ByteString): ByteString {
    return this.options.signOff
      ? signOff(message, formatPerson(this.identity), 'last', this.repository.config.trailerTokens)
      : message;
  }

  async commit(
    store: ObjectStore,
    parents: ObjectId[],
    content: Pick<Commit, 'tree' | 'author' | 'message' | 'mergeTag'>,
  ): Promise<ObjectId> {
    const { committerDateIsAuthorDate, signingKey } = this.options;
    const commit: Commit = {
      ...content,
      parents,
      committer: committerDateIsAuthorDate ? { ...this.identity, time: content.author.time } : this.identity,
      encoding: commitEncoding(this.repository),
    };
    if (signingKey === false) return store.add('commit', serializeCommit(commit));
    await store.flush();
    return writeSignedCommit(this.repository, commit, signingKey);
  }
}
