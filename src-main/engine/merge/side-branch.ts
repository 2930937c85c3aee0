/** Commits a mailed series beside the branch, so that it can be merged. */
import { readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Committer } from '../am/commit';
import type { AmHost } from '../am/host';
import { type ByteString, firstLine, toText } from '../bytes';
import { withScratchFolder } from '../files';
import { hasHook, runHook } from '../git/hooks';
import type { ObjectStore } from '../git/object-store';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import type { Step } from '../plan/planner';
import { Problem } from '../problem';

function pastHook(
  repository: Repository,
  message: ByteString,
  onOutput: AmHost['hookOutput'],
): Promise<ByteString> {
  return withScratchFolder(join(tmpdir(), 'patchdesk-message-'), async (folder) => {
    const file = join(folder, 'final-commit');
    writeFileSync(file, message, 'latin1');
    if (await runHook(repository, 'applypatch-msg', [file], onOutput)) return readFileSync(file, 'latin1');
    throw new Problem('hook', `the applypatch-msg hook refused "${toText(firstLine(message))}"`);
  });
}

/** `store` holds the objects of `steps`. Gives one commit for each. No ref is moved. */
export async function commitBeside(
  store: ObjectStore,
  base: ObjectId,
  steps: Step[],
  options: AmOptions,
  onOutput: AmHost['hookOutput'],
): Promise<ObjectId[]> {
  const { repository } = store;
  if (options.verify && hasHook(repository, 'pre-applypatch'))
    throw new Problem(
      'hook',
      'the pre-applypatch hook must see each patch checked out, which a merge does not do',
      ['Apply the patches one after another, or untick “Run the hooks” under Options.'],
    );
  const committer = await Committer.create(repository, options);
  const commits: ObjectId[] = [];
  for (const { tree, author, mail } of steps) {
    if (!author) continue;
    const signed = committer.finalMessage(mail.message);
    const message =
      options.verify && hasHook(repository, 'applypatch-msg')
        ? await pastHook(repository, signed, onOutput)
        : signed;
    commits.push(await committer.commit(store, [commits.at(-1) ?? base], { tree, author, message }));
  }
  await store.flush();
  return commits;
}
