import { isUtf8 } from 'node:buffer';
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type ByteString, toBuffer, toText } from '../bytes';
import { withScratchFolder } from '../files';
import type { Commit, Identity } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { Repository } from './repository';

const gitDate = ({ time }: Identity): string => `@${time.seconds} ${time.zone}`;

const quoted = (value: ByteString): ByteString => `"${value.replace(/["\\]/g, '\\$&')}"`;

/** Lets git write and sign `commit`, whose tree and parents must be stored. An empty `key` is the configured one. */
export async function writeSignedCommit({ git }: Repository, commit: Commit, key: string): Promise<ObjectId> {
  const { author, committer, parents, tree, message } = commit;
  // Node hands a program only UTF-8, so a name in another encoding goes through a config file.
  const asVariable = (value: ByteString): string | undefined =>
    isUtf8(toBuffer(value)) ? toText(value) : undefined;
  const signing = git.with({
    GIT_AUTHOR_NAME: asVariable(author.name),
    GIT_AUTHOR_EMAIL: asVariable(author.email),
    GIT_AUTHOR_DATE: gitDate(author),
    GIT_COMMITTER_DATE: gitDate(committer),
  });
  const args = ['commit-tree', `-S${key}`, ...parents.flatMap((parent) => ['-p', parent]), tree];
  return withScratchFolder(join(tmpdir(), 'patchdesk-author-'), (folder) => {
    const file = join(folder, 'config');
    writeFileSync(
      file,
      `[author]\nname = ${quoted(author.name)}\nemail = ${quoted(author.email)}\n`,
      'latin1',
    );
    return signing.configured({ 'include.path': file }).line(args, { input: toBuffer(message) });
  });
}
