import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { toText } from '../bytes';
import { statIfPresent, withScratchFolder } from '../files';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { Disk } from './disk';
import { onScratchIndex, writeIndexEntries } from './index-file';
import type { Repository } from './repository';
import type { Git, GitResult, RunOptions } from './runner';

/**
 * Moves `git`'s index and the work tree from one tree to another. git refuses before it writes if an edit is in the way.
 * Without `from`, it starts from whatever the index holds.
 */
export function switchTrees(
  { root, prefix }: Repository,
  git: Git,
  { from, to }: { from?: ObjectId; to: ObjectId },
  options: RunOptions,
): Promise<GitResult> {
  // git spares the folder that it is started in, so it starts where the user stands (land/guard.test.ts).
  const standing = join(root, toText(prefix));
  return git.forBulkWork
    .with({}, statIfPresent(standing)?.isDirectory() ? standing : root)
    .configured({
      // Each file is written once, so a large cache of delta bases would only cost the time to fill it.
      'core.deltaBaseCacheLimit': '4m',
      // A landing has given each file a second name, which changes its ctime.
      'core.trustctime': 'false',
    })
    .attempt(['read-tree', '--no-recurse-submodules', '-m', '-u', ...(from ? [from] : []), to], options);
}

/** Lends `work` the files that a checkout of `entries` gives, after filters. Unless it `isWhole`, some are missing or cut short. */
export function withTrialCheckout<T>(
  { git, algorithm }: Repository,
  entries: (TreeEntry & { path: RepoPath })[],
  work: (copies: Disk, isWhole: boolean) => T | Promise<T>,
): Promise<T> {
  return withScratchFolder(join(tmpdir(), 'patchdesk-checkout-'), async (scratch) => {
    const root = join(scratch, 'files');
    const scratchGit = onScratchIndex(git, join(scratch, 'index'));
    await writeIndexEntries(
      scratchGit,
      algorithm,
      entries.map((entry) => ({ ...entry, stage: 0 })),
    );
    const isWhole = await scratchGit
      .run(['checkout-index', '--all', `--prefix=${root.replaceAll('\\', '/')}/`])
      .then(
        () => true,
        () => false,
      );
    return work(new Disk({ root, algorithm }), isWhole);
  });
}
