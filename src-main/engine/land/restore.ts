/** Writing over files of the work tree outside a landing, and bringing kept work back. */
import * as fs from 'node:fs';
import { toText } from '../bytes';
import { Disk } from '../git/disk';
import { listIndex } from '../git/index-file';
import { withObjectStore } from '../git/object-store';
import { readHead } from '../git/refs';
import { type Repository, requireWorkTree, workTreePath } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { whyUnsafe } from '../patch/path-safety';
import { Problem } from '../problem';
import { unfinishedLanding } from './journal';
import { KEPT_REFS, type KeptListener, type Keeping, findKept, keepWork, keptFiles } from './kept';
import { findUnheld } from './unheld';

/** Call before writing or removing `paths`. */
export async function keepFilesAt(
  repository: Repository,
  paths: RepoPath[],
  keeping: Keeping,
  reproducible?: ReadonlySet<ObjectId>,
): Promise<void> {
  const [{ commit, tree }, unmerged] = await Promise.all([
    readHead(repository),
    listIndex(repository.git, '--unmerged'),
  ]);
  const { files } = await withObjectStore(repository, (store) =>
    findUnheld(store, new Disk(repository), paths, {
      headTree: tree,
      indexTree: tree,
      unmerged,
      reproducible,
    }),
  );
  await keepWork(repository, { head: commit, base: commit, files }, keeping);
}

/** Writes kept files to the work tree, and stages nothing. What they replace is kept in turn. Returns their paths. */
export async function restoreKept(
  repository: Repository,
  name: string,
  onKept?: KeptListener,
  reproducible: Iterable<ObjectId> = [],
): Promise<RepoPath[]> {
  requireWorkTree(repository);
  const unfinished = unfinishedLanding(repository);
  if (unfinished) throw unfinished;
  const kept = await findKept(repository, name);
  return withObjectStore(repository, async (store) => {
    const files = (await keptFiles(store, kept)).flatMap(({ path, after }) =>
      after ? { ...after, path } : [],
    );
    const disk = new Disk(repository);
    for (const { path, mode } of files) {
      const cause = whyUnsafe(path, mode === MODE.symlink) ?? whyTaken(disk, path);
      if (!cause) continue;
      throw new Problem('dirty', `${toText(path)} cannot be brought back: ${cause}`, [
        `Nothing was changed. "git show ${KEPT_REFS}${kept.name}" shows the work.`,
      ]);
    }
    const paths = files.map(({ path }) => path);
    const known = new Set([...reproducible, ...files.map(({ id }) => id)]);
    await keepFilesAt(
      repository,
      paths,
      { occasion: 'Replaced by work that was brought back', onKept },
      known,
    );
    for (const { path, mode, id } of files) writeExactly(repository, path, mode, await store.read(id));
    return paths;
  });
}

function whyTaken(disk: Disk, path: RepoPath): string | undefined {
  const found = disk.at(path);
  if (found.kind === 'beyond') return `${toText(found.above)} is no folder now`;
  return found.kind === 'file' || found.kind === 'nothing' ? undefined : 'something else is in its place';
}

function writeExactly({ root, config }: Repository, path: RepoPath, mode: number, content: Buffer): void {
  const folder = foldersAbove(path).at(-1);
  if (folder) fs.mkdirSync(workTreePath(root, folder), { recursive: true });
  const draft = workTreePath(root, `${folder ? `${folder}/` : ''}.patchdesk-${process.pid}`);
  try {
    if (mode === MODE.symlink && config.boolean('core.symlinks') !== false) fs.symlinkSync(content, draft);
    else fs.writeFileSync(draft, content, { flag: 'wx', mode: mode === MODE.executable ? 0o777 : 0o666 });
    fs.renameSync(draft, workTreePath(root, path));
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
