import { joinNul, splitNul } from '../bytes';
import type { RepoPath } from '../objects/paths';
import { type Repository, ownPath } from './repository';
import type { Git } from './runner';

/** Each path's values in the order of `names`: "set", "unset", "unspecified" or the value itself. */
export async function readAttributes(
  git: Git,
  names: string[],
  paths: RepoPath[],
): Promise<Map<RepoPath, string[]>> {
  const values = new Map<RepoPath, string[]>();
  if (paths.length === 0) return values;
  const fields = splitNul(
    await git.run(['check-attr', '-z', '--stdin', ...names], { input: joinNul(paths) }),
  );
  paths.forEach((path, index) => {
    values.set(
      path,
      names.map((_, column) => fields[(index * names.length + column) * 3 + 2] ?? 'unspecified'),
    );
  });
  return values;
}

/** git loads the whole index for the `.gitattributes` that are not on disk, which only a sparse checkout has. */
export const forAttributes = (repository: Repository): Git =>
  repository.config.boolean('core.sparseCheckout')
    ? repository.git
    : repository.git.with({ GIT_INDEX_FILE: ownPath(repository, 'no-index') });
