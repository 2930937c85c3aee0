import { type ByteString, toText } from '../bytes';
import { patchIds } from '../git/diffs';
import { listRevisions } from '../git/log';
import type { ObjectStore } from '../git/object-store';
import { resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { fileEntryAt } from '../git/trees';
import { parseCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { RepoPath } from '../objects/paths';
import { whyUnsafe } from '../patch/path-safety';
import type { PatchMail } from '../plan/patch-mail';

const MOST_COMMITS_SEARCHED = 500;
const MOST_PATHS_FOLLOWED = 30;

export const linesNamed = (name: string, texts: ByteString[]): string[] =>
  texts.flatMap((text) =>
    Array.from(text.matchAll(new RegExp(`^${name}: ([0-9a-f]{7,64})\\r?$`, 'gm')), ([, id = '']) => id),
  );

/** The blob that each file had before the series first touched it. */
function startingBlobs(mails: PatchMail[]): Map<RepoPath, string> {
  const blobs = new Map<RepoPath, string>();
  const touched = new Set<RepoPath>();
  for (const { kind, oldPath, newPath, oldId } of mails.flatMap(({ files }) => files)) {
    if (kind !== 'create' && oldId && !touched.has(oldPath) && !whyUnsafe(oldPath, false))
      blobs.set(oldPath, oldId);
    touched.add(oldPath).add(newPath);
  }
  return blobs;
}

/** Commits that the series may have been made on: the one that it names, then those that have the blobs of its `index` lines. */
export async function* baseCandidates(
  repository: Repository,
  store: ObjectStore,
  tip: ObjectId,
  mails: PatchMail[],
  texts: ByteString[],
): AsyncGenerator<ObjectId> {
  for (const id of linesNamed('base-commit', texts)) {
    const named = await resolveCommit(repository, id);
    if (named) yield named;
  }
  const blobs = [...startingBlobs(mails)];
  if (blobs.length === 0) return;
  const hasBlobs = async (commit: ObjectId): Promise<boolean> => {
    const { tree } = parseCommit(await store.read(commit));
    for (const [path, id] of blobs)
      if (!(await fileEntryAt(store, tree, path))?.id.startsWith(id)) return false;
    return true;
  };

  // The newest commit with the blobs is a tip, or the parent of a commit that changed one of them.
  const git = repository.git.offline.with({ GIT_LITERAL_PATHSPECS: '1' });
  const paths = blobs.slice(0, MOST_PATHS_FOLLOWED).map(([path]) => toText(path));
  for (const starts of [[tip], ['--branches', '--remotes', '--tags', `^${tip}`]]) {
    for (const commit of await listRevisions(git, [
      `--max-count=${MOST_COMMITS_SEARCHED}`,
      ...starts,
      '--',
      ...paths,
    ])) {
      for (const candidate of [commit, ...parseCommit(await store.read(commit)).parents])
        if (await hasBlobs(candidate)) yield candidate;
    }
  }
}

/** The `prerequisite-patch-id`s that no recent commit of `tip` has. */
export async function missingPrerequisites(
  repository: Repository,
  tip: ObjectId,
  texts: ByteString[],
): Promise<string[]> {
  const wanted = [...new Set(linesNamed('prerequisite-patch-id', texts))];
  if (wanted.length === 0) return [];
  const base = await resolveCommit(repository, linesNamed('base-commit', texts)[0] ?? '');
  const recent = await listRevisions(repository.git, [
    '--no-merges',
    `--max-count=${MOST_COMMITS_SEARCHED * 4}`,
    tip,
    ...(base ? [`^${base}`] : []),
    '--',
  ]);
  const present = new Set((await patchIds(repository.git, recent)).values());
  return wanted.filter((id) => !present.has(id));
}
