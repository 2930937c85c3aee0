/** The part of a landing that writes the work tree: look, keep, record, and only then write. */
import { unlinkSync } from 'node:fs';
import { switchTrees } from '../git/checkout';
import { Disk, removeEmptyFolders } from '../git/disk';
import { IndexExcerpt, type TreeSwitch } from '../git/index-excerpt';
import { type IndexEntry, checkOutPaths, listIndex, writeIndexEntries } from '../git/index-file';
import type { ObjectStore } from '../git/object-store';
import type { Head } from '../git/refs';
import { type Git, type GitResult, type RunOptions, gitFailure } from '../git/runner';
import { type PathChange, diffTrees, withPathsOf } from '../git/trees';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, foldersAbove } from '../objects/paths';
import { WorkTreeGuard } from './guard';
import { type JournalEntry, updateJournal } from './journal';
import { type Keeping, keepWork } from './kept';
import { copyIndex, privateIndex } from './locks';
import { type LandingRecord, isAsRecorded, landingPath, writeRecord } from './record';
import { findUnheld } from './unheld';

export interface Checkout {
  /** It must be stored already. */
  to: ObjectId;
  /** These become unmerged entries. */
  stages?: IndexEntry[];
  /** Gives up what is staged or in conflict, and edits to the files that change. Otherwise those are in the way. */
  givesUp?: {
    /** What is not worth keeping. */
    reproducible: ReadonlySet<ObjectId>;
    /** An ancestor of HEAD, if the commits after it hold work of the user's. */
    commitsAfter?: { base: ObjectId | undefined };
  };
  keeping: Keeping;
  /** An earlier look, which spares reading the files again. */
  disk?: Disk;
}

export async function checkOut(
  store: ObjectStore,
  entry: JournalEntry,
  head: Head,
  { to, stages = [], givesUp, keeping, disk: earlier }: Checkout,
  running: RunOptions,
): Promise<void> {
  const { repository } = store;
  const git = copyIndex(repository);
  const unmerged = givesUp ? await listIndex(git, '--unmerged') : [];
  const conflicted = new Set(unmerged.map(({ path }) => path));
  if (conflicted.size > 0) await writeIndexEntries(git, repository.algorithm, [], [...conflicted]);
  const from = givesUp ? await git.line(['write-tree']) : head.tree;

  const changes = await withPathsOf(store, to, await diffTrees(store, from, to), unmerged);
  const touched = await withPathsOf(store, to, changes, stages);
  const paths = changes.map(({ path }) => path);
  const givenUp =
    givesUp && new Set([...conflicted, ...changes.filter(({ before }) => before).map(({ path }) => path)]);
  const disk = earlier?.again() ?? new Disk(repository);
  const obstacle = await new WorkTreeGuard(store, from, { disk, givenUp }).obstacleTo(touched);
  if (obstacle) throw obstacle;

  const holdings = { headTree: head.tree, indexTree: from, unmerged, reproducible: givesUp?.reproducible };
  const base = givesUp?.commitsAfter ? givesUp.commitsAfter.base : head.commit;
  await keepWork(
    repository,
    { head: head.commit, base, ...(await findUnheld(store, disk, paths, holdings)) },
    keeping,
  );

  // A conflict outside a sparse checkout, or in a file that was deleted, needs its file to be resolved in.
  const inConflict = new Set(stages.map(({ path }) => path));
  const needed = touched.filter(
    ({ path, after }) => inConflict.has(path) && after && after.mode !== MODE.gitlink,
  );
  const written = [...new Set([...changes, ...needed.filter(({ path }) => !disk.fileAt(path))])];
  const record = writeRecord(repository, { token: entry.token, head }, disk, written, conflicted);
  updateJournal(repository, Object.assign(entry, { phase: 'checkout', checkout: { from, to } }));

  if (givesUp) removeRecordedFiles(store, disk, record);
  await switchOver(store, git, { from, to, changes }, disk, record, running);
  await addConflicts(store, git, needed, stages);
}

async function switchOver(
  store: ObjectStore,
  git: Git,
  trees: TreeSwitch,
  disk: Disk,
  record: LandingRecord,
  running: RunOptions,
): Promise<void> {
  const { repository } = store;
  const excerpt = await IndexExcerpt.of(store, privateIndex(repository), trees);
  const attempt = (): Promise<GitResult> =>
    excerpt?.switchIn(landingPath(repository, 'excerpt'), git, (narrow, to) =>
      switchTrees(repository, narrow, { to }, running),
    ) ?? switchTrees(repository, git, trees, running);
  let result = await attempt();
  // git also refuses a file that was merely touched (guard.test.ts).
  // If it has written nothing, the record knows better than its index.
  if (result.code !== 0 && isAsRecorded(disk.again(), record)) {
    removeRecordedFiles(store, disk, record);
    result = await attempt();
  }
  if (result.code !== 0) throw gitFailure(['read-tree'], result);
}

/** A file that has changed since it was recorded stays, and git then refuses to overwrite it. */
function removeRecordedFiles({ repository }: ObjectStore, recorded: Disk, { paths }: LandingRecord): void {
  const disk = recorded.again();
  const standing = `${repository.prefix}.`;
  for (const { path, was, after, unmerged } of paths) {
    const file = disk.fileAt(path);
    if (!file || disk.idOf(file) !== was?.id) continue;
    unlinkSync(file.location);
    // git tidies up after the files that it knows to have gone.
    if (!unmerged || after) continue;
    removeEmptyFolders(
      repository.root,
      foldersAbove(path).filter((folder) => !standing.startsWith(`${folder}/`)),
    );
  }
}

async function addConflicts(
  store: ObjectStore,
  git: Git,
  needed: PathChange[],
  stages: IndexEntry[],
): Promise<void> {
  if (stages.length === 0) return;
  const disk = new Disk(store.repository);
  const absent: RepoPath[] = needed
    .map(({ path }) => path)
    .filter((path) => disk.at(path).kind === 'nothing');
  if (absent.length > 0) await checkOutPaths(git, absent);
  await writeIndexEntries(git, store.algorithm, stages);
}
