import type { ByteString } from '../bytes';
import { patchIds } from '../git/diffs';
import { listRevisions } from '../git/log';
import { resolveCommit } from '../git/refs';
import type { Repository } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';

/** The `base-commit:` and `prerequisite-patch-id:` lines. */
export async function baseInfo(
  repository: Repository,
  commits: ObjectId[],
  wanted: string | undefined,
): Promise<ByteString> {
  if (!wanted) return '';
  const { git } = repository;
  const base = await findBase(repository, commits, wanted);
  if (base instanceof Problem) {
    if (wanted === 'whenAble') return '';
    throw base;
  }
  const sent = new Set(commits);
  const between = await listRevisions(
    git,
    ['--no-merges', '--topo-order', '--reverse'],
    [...commits, `^${base}`],
  );
  const ids = await patchIds(
    git,
    between.filter((commit) => !sent.has(commit)),
  );
  return `\nbase-commit: ${base}\n${Array.from(ids.values(), (id) => `prerequisite-patch-id: ${id}\n`).join('')}`;
}

async function findBase(
  repository: Repository,
  commits: ObjectId[],
  wanted: string,
): Promise<ObjectId | Problem> {
  const { git } = repository;
  const automatic = wanted === 'auto' || wanted === 'whenAble';
  const base = automatic
    ? await git.optionalLine(['merge-base', '--all', '@{upstream}', 'HEAD'])
    : await resolveCommit(repository, wanted);
  if (!base && automatic) {
    return new Problem(
      'usage',
      'failed to get upstream, so the base commit cannot be recorded automatically',
      ['Track a branch with "git branch --set-upstream-to", or give the base with --base=<commit>.'],
    );
  }
  if (!base) return new Problem('usage', `unknown commit ${wanted}`);
  if (base.includes('\n'))
    return new Problem('usage', 'could not find exact merge base', ['Give the base with --base=<commit>.']);
  if (commits.includes(base)) return new Problem('usage', "base commit shouldn't be in revision list");
  const descendants = new Set(await listRevisions(git, ['--ancestry-path'], [...commits, `^${base}`]));
  if (commits.every((commit) => descendants.has(commit))) return base;
  return new Problem('usage', 'base commit should be the ancestor of revision list');
}
