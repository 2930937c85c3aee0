import * as fs from 'node:fs';
import { join } from 'node:path';
import { joinNul } from '../bytes';
import { removeIfPresent, statIfPresent } from '../files';
import { type HashAlgorithm, type ObjectId, hashObject, startHash } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { refreshIndex, writeIndexEntries } from './index-file';
import { withObjectStore } from './object-store';
import { type Repository, ownPath, workTreePath } from './repository';
import { type Git, gitFailure } from './runner';
import { diffTrees } from './trees';

/** Moves the index and work tree from one tree to another. git refuses before it writes if an edit is in the way. */
export async function switchTrees(git: Git, from: ObjectId, to: ObjectId): Promise<void> {
  // Each file is written once, so a large cache of delta bases would only cost the time to fill it.
  const args = [
    '-c',
    'core.deltaBaseCacheLimit=4m',
    'read-tree',
    '--no-recurse-submodules',
    '-m',
    '-u',
    from,
    to,
  ];
  if ((await git.forBulkWork.attempt(args)).code === 0) return;
  // It also refuses a file that was merely touched. Refreshing visits every file, so that waits until now.
  await refreshIndex(git);
  await git.run(args);
}

/** Gives unmerged paths their content in `headTree` again, and returns the tree that the index then holds. */
export async function dropConflicts(git: Git, headTree: ObjectId): Promise<ObjectId> {
  await git.run(['read-tree', '--no-recurse-submodules', '--reset', '-u', headTree, headTree]);
  return git.line(['write-tree']);
}

/** A link reads as its target. */
export function contentOnDisk(file: Buffer): Buffer | undefined {
  const stat = statIfPresent(file);
  if (stat?.isSymbolicLink()) return fs.readlinkSync(file, 'buffer');
  return stat?.isFile() ? fs.readFileSync(file) : undefined;
}

const readBuffer = Buffer.allocUnsafeSlow(2 ** 16);

/** The ID of `contentOnDisk`, which is never held whole. */
export function idOnDisk(algorithm: HashAlgorithm, file: Buffer, stat: fs.Stats): ObjectId | undefined {
  if (stat.isSymbolicLink()) return hashObject(algorithm, 'blob', fs.readlinkSync(file, 'buffer'));
  if (!stat.isFile()) return undefined;
  const hash = startHash(algorithm, 'blob', stat.size);
  const descriptor = fs.openSync(file, 'r');
  try {
    for (let count; (count = fs.readSync(descriptor, readBuffer)) > 0;)
      hash.update(readBuffer.subarray(0, count));
  } finally {
    fs.closeSync(descriptor);
  }
  return hash.digest('hex');
}

/** Whether every folder above `path` really is one, so that touching `path` follows no link. */
export function isReachedDirectly(root: string, path: RepoPath): boolean {
  return foldersAbove(path).every((folder) => statIfPresent(workTreePath(root, folder))?.isDirectory());
}

export function removeEmptyFolders(root: string, folders: RepoPath[]): void {
  for (const folder of [...folders].reverse()) {
    const location = workTreePath(root, folder);
    const stat = statIfPresent(location);
    if (!stat) continue;
    if (!stat.isDirectory() || fs.readdirSync(location).length > 0) return;
    fs.rmdirSync(location);
  }
}

/**
 * Takes back a checkout of `to` that may have stopped anywhere, while the index still holds `from`.
 * A file is removed only if it is what that checkout writes, or the start of that: any other is the user's.
 */
export async function takeBackCheckout(repository: Repository, from: ObjectId, to: ObjectId): Promise<void> {
  const { git, root, algorithm } = repository;
  const changes = await withObjectStore(repository, (store) => diffTrees(store, from, to));
  const written = changes.flatMap(({ path, after }) => (after ? [{ ...after, path, stage: 0 }] : []));

  // The checkout is repeated in a scratch folder, since filters and line-end conversion change what it writes.
  const scratch = ownPath(repository, 'take-back');
  removeIfPresent(scratch);
  fs.mkdirSync(scratch, { recursive: true });
  const copies = join(scratch, 'files');
  const scratchGit = git.with({ GIT_INDEX_FILE: join(scratch, 'index') });
  await writeIndexEntries(scratchGit, algorithm, written);
  await scratchGit.attempt(['checkout-index', '--all', `--prefix=${copies.replaceAll('\\', '/')}/`]);

  await withObjectStore(repository, async (store) => {
    for (const { path, mode, id } of written) {
      if (!isReachedDirectly(root, path)) continue;
      const actual = contentOnDisk(workTreePath(root, path));
      if (actual && mode !== MODE.gitlink) {
        // On a full disk the copy may be cut short itself, so the blob counts too.
        const versions = [contentOnDisk(workTreePath(copies, path)), await store.read(id)];
        if (versions.some((version) => version?.subarray(0, actual.length).equals(actual)))
          fs.unlinkSync(workTreePath(root, path));
      }
      removeEmptyFolders(root, [...foldersAbove(path), ...(mode === MODE.gitlink ? [path] : [])]);
    }
  });
  removeIfPresent(scratch);

  const missing = changes.filter(({ path, before }) => before && !statIfPresent(workTreePath(root, path)));
  const args = ['checkout-index', '--quiet', '-z', '--stdin'];
  const result = await git.attempt(args, { input: joinNul(missing.map(({ path }) => path)) });
  // With --quiet it still exits with 1 for paths outside a sparse checkout, but says nothing of them.
  if (result.code !== 0 && result.stderr !== '') throw gitFailure(args, result);
}
