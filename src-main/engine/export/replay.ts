import { shortId, someOf } from '../../../shared/words';
import { toText } from '../bytes';
import { describeCommits, listRevisions } from '../git/log';
import { Merger } from '../git/merge';
import { type ObjectStore, withObjectStore } from '../git/object-store';
import { resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import { type Commit, parseCommit, serializeCommit } from '../objects/commit';
import { type ObjectId, emptyTreeId } from '../objects/object';
import { Problem } from '../problem';
import { titleOf } from './commit-text';

/** Picked commits as an unbroken line on their base. */
export interface Line {
  /** Absent if the line starts at a root commit. */
  base?: ObjectId;
  /** Oldest first. `id` differs from `picked` where the commit had to be replayed. */
  commits: { picked: ObjectId; id: ObjectId; commit: Commit }[];
  merges: Commit[];
}

/** New commits are written to `repository`, and no ref is touched. `upstream` may be empty. */
export function lineUp(repository: Repository, picked: ObjectId[], upstream: string): Promise<Line> {
  return withObjectStore(repository, async (store) => {
    const all = await Promise.all(
      (await oldestFirst(repository, picked)).map(async (id) => ({
        picked: id,
        id,
        commit: parseCommit(await store.read(id)),
      })),
    );
    const commits = all.filter(({ commit }) => commit.parents.length < 2);
    const merges = all.filter(({ commit }) => commit.parents.length > 1).map(({ commit }) => commit);
    const base = await forkPoint(repository, commits[0]?.commit.parents[0], upstream);

    const merger = new Merger(store);
    try {
      let tip = base;
      for (const entry of commits) {
        const [parent] = entry.commit.parents;
        if (parent !== tip) {
          const trees = {
            ancestor: await treeOf(store, parent),
            ours: await treeOf(store, tip),
            theirs: entry.commit.tree,
          };
          const merged = await merger.merge(trees, { ancestor: 'parent', ours: 'base', theirs: 'commit' });
          if (!merged.clean)
            throw await needsOthers(
              repository,
              entry,
              base,
              picked,
              merged.stages.map(({ path }) => toText(path)),
            );
          entry.commit = { ...entry.commit, tree: merged.tree, parents: tip ? [tip] : [] };
          entry.id = store.add('commit', serializeCommit(entry.commit));
        }
        tip = entry.id;
      }
    } finally {
      merger.close();
    }
    await store.flush();
    return { base, commits, merges };
  });
}

const treeOf = async (store: ObjectStore, commit: ObjectId | undefined): Promise<ObjectId> =>
  commit ? parseCommit(await store.read(commit)).tree : emptyTreeId(store.algorithm);

// A command line on Windows holds 32,767 characters.
const COMMITS_PER_COMMAND = 400;

async function oldestFirst({ git }: Repository, picked: ObjectId[]): Promise<ObjectId[]> {
  const byDate = await listRevisions(git, ['--no-walk=sorted'], picked);
  // Dates can be equal or wrong, so the history decides. It is walked only down to where the picked commits meet.
  let floor: ObjectId | undefined = byDate[0];
  for (let start = 0; floor && start < byDate.length; start += COMMITS_PER_COMMAND) {
    floor = await git.optionalLine([
      'merge-base',
      '--octopus',
      floor,
      ...byDate.slice(start, start + COMMITS_PER_COMMAND),
    ]);
  }
  const wanted = new Set(picked);
  const history = await listRevisions(
    git,
    ['--topo-order', '--reverse'],
    [...picked, ...(floor ? [`^${floor}^@`] : [])],
  );
  return history.filter((id) => wanted.has(id));
}

async function forkPoint(
  repository: Repository,
  parent: ObjectId | undefined,
  upstream: string,
): Promise<ObjectId | undefined> {
  if (!parent || upstream === '') return parent;
  const commit = await resolveCommit(repository, upstream);
  if (!commit) throw new Problem('usage', `The base "${upstream}" is not a branch, tag or commit here.`);
  return (await repository.git.optionalLine(['merge-base', commit, parent])) ?? commit;
}

async function needsOthers(
  { git }: Repository,
  entry: Line['commits'][number],
  base: ObjectId | undefined,
  picked: ObjectId[],
  paths: string[],
): Promise<Problem> {
  const literal = git.with({ GIT_LITERAL_PATHSPECS: '1' });
  const touching = await listRevisions(literal, [
    '--max-count=200',
    entry.picked,
    ...(base ? [`^${base}`] : []),
    '--',
    ...paths.slice(0, 30),
  ]);
  const leftOut = touching.filter((id) => !picked.includes(id));
  const names = (await describeCommits(git, leftOut, ['--format=%s'])).map(
    (subject, index) => `${shortId(leftOut[index] ?? '')} “${toText(subject)}”`,
  );
  const needed =
    names.length > 0 ? `a commit that was left out: ${someOf(names, 2)}` : 'a commit that was left out';
  return new Problem('does-not-apply', `“${toText(titleOf(entry.commit))}” needs ${needed}.`, [
    'Tick that too, or leave this one out.',
  ]);
}
