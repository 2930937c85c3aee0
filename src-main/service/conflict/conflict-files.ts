import type { Input } from '../../../shared/api';
import type { ConflictFile, ConflictSide } from '../../../shared/api/conflict';
import { WorkTree } from '../../engine/apply/work-tree';
import { toText } from '../../engine/bytes';
import { statIfPresent } from '../../engine/files';
import { contentOnDisk, isReachedDirectly } from '../../engine/git/disk';
import {
  type IndexEntry,
  checkOutPaths,
  listIndex,
  stagePaths,
  writeIndexEntries,
} from '../../engine/git/index-file';
import { type ObjectStore, withObjectStore } from '../../engine/git/object-store';
import { type Repository, workTreePath } from '../../engine/git/repository';
import { WorkTreeGuard } from '../../engine/land/guard';
import type { KeptListener } from '../../engine/land/kept';
import { keepFilesAt } from '../../engine/land/restore';
import { emptyTreeId } from '../../engine/objects/object';
import { MODE, type RepoPath, canonicalMode, fileType } from '../../engine/objects/paths';
import { whyUnsafe } from '../../engine/patch/path-safety';
import { readEntry } from '../../engine/plan/tree-files';
import { Problem } from '../../engine/problem';
import { binarySide } from '../common/diff/contents';
import { tokenFor } from '../common/diff/file-views';
import { TextFile } from '../common/text-file';
import { currentStop } from './stop';

/** The page names the file, so the name is checked like a patch's. */
async function locate(repository: Repository, path: RepoPath): Promise<Buffer> {
  await currentStop(repository);
  const danger = whyUnsafe(path, false);
  const folder = path.slice(0, Math.max(path.lastIndexOf('/'), 0));
  const throughLink =
    !danger &&
    folder !== '' &&
    statIfPresent(workTreePath(repository.root, folder)) &&
    !isReachedDirectly(repository.root, path);
  if (danger || throughLink)
    throw new Problem(
      'unsafe-path',
      `invalid path '${toText(path)}': ${danger ?? 'it is beyond a symbolic link'}`,
    );
  return workTreePath(repository.root, path);
}

const stagesAt = (entries: IndexEntry[], path: RepoPath): IndexEntry[] =>
  entries.filter((entry) => entry.path === path);

/** A file that is marked as resolved has lost its stages, so those come from planning the patch again. */
async function stagesOf(
  repository: Repository,
  path: RepoPath,
): Promise<{ stages: IndexEntry[]; movedFrom?: RepoPath }> {
  const unmerged = await listIndex(repository.git, '--unmerged');
  const own = stagesAt(unmerged, path);
  const movedFrom =
    own.length === 1
      ? unmerged.find(({ stage, path: other }) => stage === 1 && stagesAt(unmerged, other).length === 1)?.path
      : undefined;
  if (own.length > 0) return { stages: own, movedFrom };
  return { stages: stagesAt(await (await currentStop(repository)).stages(), path) };
}

export async function readConflictFile(repository: Repository, path: RepoPath): Promise<ConflictFile> {
  const location = await locate(repository, path);
  const { stages, movedFrom } = await stagesOf(repository, path);
  const [ancestor, ours, theirs] = await withObjectStore(repository, (store) =>
    Promise.all(
      [1, 2, 3].map(async (number): Promise<ConflictSide | undefined> => {
        const entry = stages.find(({ stage }) => stage === number);
        const content = entry && (await readEntry(store, entry)).content.whole();
        return content && { ...binarySide(content), text: TextFile.open(content)?.text };
      }),
    ),
  );
  const onDisk = statIfPresent(location)?.isFile() ? contentOnDisk(location) : undefined;
  const text = onDisk && TextFile.open(onDisk)?.text;
  const result = text === undefined ? undefined : { text, version: tokenFor(onDisk) };
  return {
    ancestor,
    ours,
    theirs,
    result,
    choice: describeChoice(stages, { ancestor, ours, theirs }, movedFrom),
  };
}

function describeChoice(
  stages: IndexEntry[],
  { ancestor, ours, theirs }: ConflictFile,
  movedFrom: RepoPath | undefined,
): string | undefined {
  if (stages.length === 0) return undefined;
  if (!ours && !theirs)
    return 'The branch and the patch renamed this file differently. Choose among its new names; this old one goes.';
  if (!ours || !theirs) {
    const [has, lacks] = ours ? ['branch', 'patch'] : ['patch', 'branch'];
    if (ancestor) return `The ${lacks} deleted this file, and the ${has} changed or renamed it.`;
    return movedFrom
      ? `The ${has} renamed ${toText(movedFrom)} to this name, and the ${lacks} to another.`
      : `Only the ${has} has a file at this path.`;
  }
  if (stages.some(({ mode }) => fileType(mode) !== fileType(MODE.file)))
    return 'Both sides changed this link or submodule.';
  return ours.text === undefined || theirs.text === undefined
    ? 'Both sides changed this binary file, which cannot be merged line by line.'
    : undefined;
}

export async function saveConflictFile(
  repository: Repository,
  { key: path, text, version, overOutsideEdit }: Input<'saveConflictFile'>,
  onKept: KeptListener,
): Promise<{ version: string }> {
  const location = await locate(repository, path);
  const stat = statIfPresent(location);
  const current = stat?.isFile() ? contentOnDisk(location) : undefined;
  const file = current && TextFile.open(current);
  // A save whose answer was lost is sent again, and may find its own text.
  if (!stat || !file || (tokenFor(current) !== version && file.text !== text))
    throw new Problem('moved', `${toText(path)} was changed outside patchdesk`);

  if (overOutsideEdit)
    await keepFilesAt(repository, [path], { occasion: 'Saved over from the conflict editor', onKept });
  const content = file.withText(text);
  new WorkTree(repository, repository).writeFile(path, canonicalMode(stat.mode), content);
  // A file that is marked as resolved stays so, with the edit.
  if (stagesAt(await listIndex(repository.git, '--unmerged'), path).length === 0)
    await stagePaths(repository.git, [path]);
  return { version: tokenFor(content) };
}

export async function resolveFile(
  repository: Repository,
  path: RepoPath,
  keep: 'result' | 'ours' | 'theirs',
  onKept: KeptListener,
): Promise<void> {
  const { git, algorithm } = repository;
  await locate(repository, path);
  if (keep === 'result') return stagePaths(git, [path]);
  const kept = (await stagesOf(repository, path)).stages.find(
    ({ stage }) => stage === (keep === 'ours' ? 2 : 3),
  );
  const stop = await currentStop(repository);
  await requireNoFolderAt(repository, path, kept);
  await keepFilesAt(repository, [path], stop.keeping('Taking one side', onKept), stop.written);
  await writeIndexEntries(git, algorithm, kept ? [{ ...kept, stage: 0 }] : [], [path]);
  if (kept) await checkOutPaths(git, [path]);
  else new WorkTree(repository, repository).remove([path]);
}

/** git would delete it, with all that is in it, to put the file there. */
async function requireNoFolderAt(
  repository: Repository,
  path: RepoPath,
  after: IndexEntry | undefined,
): Promise<void> {
  const guard = (store: ObjectStore): WorkTreeGuard =>
    new WorkTreeGuard(store, emptyTreeId(store.algorithm), { givenUp: new Set([path]) });
  const obstacle = await withObjectStore(repository, (store) => guard(store).obstacleTo([{ path, after }]));
  if (obstacle) throw obstacle;
}
