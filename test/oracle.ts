import { expect } from 'vitest';
import type { Repo } from './sandbox';

/** Runs a command in `repo` and git's in a copy, and expects the same exit code, output and repository. */
export function expectSameAsGit(
  repo: Repo,
  args: string[],
  input?: string | Buffer,
  ownFlags: string[] = [],
) {
  const oracle = repo.copy();
  const expected = oracle.run('git', args, input);
  const actual = repo.patchdesk([...args, ...ownFlags], input);
  expect({ status: actual.status, ...repo.state }, actual.stderr).toEqual({
    status: expected.status,
    ...oracle.state,
  });
  if (expected.status === 0) expect(actual.stdout).toBe(expected.stdout);
  return { ...actual, oracle };
}
