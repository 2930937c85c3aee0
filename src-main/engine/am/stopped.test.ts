import { expect, test } from 'vitest';
import { Repo } from '../../../test/sandbox';

function stopped() {
  const repo = Repo.create({ a: '0\n' });
  const mails = repo.mailsFor([
    ['One', { one: '1\n' }],
    ['Two', { a: 'patch\n' }],
    ['Three', { three: '3\n' }],
  ]);
  repo.commit('Drift', { a: 'branch\n' });
  const before = repo.state;
  repo.patchdesk(['am'], mails);
  return { repo, before };
}

test.each([
  ['next', ''],
  ['next', '\0\0'],
  ['next', '9\n'],
  ['last', ''],
  ['last', '2\n'],
  ['last', null],
  ['sign', ''],
  ['0003', ''],
])('a run whose %s holds %j is an error that names it, and can be aborted', (name, content) => {
  const { repo, before } = stopped();
  repo.write({ [`.git/rebase-apply/${name}`]: content });
  for (const action of ['--skip', '--continue', '--retry'])
    expect(repo.patchdesk(['am', action])).toMatchObject({
      status: 128,
      stderr: expect.stringContaining(`rebase-apply/${name} is damaged`),
    });
  expect(repo.has('.git/rebase-apply/0003')).toBe(true);
  repo.patchdesk(['am', '--abort']);
  expect(repo.state).toEqual(before);
});

test.each([
  ['on another branch', (repo) => repo.git('checkout', '--quiet', '-b', 'topic', 'main~')],
  ['on the same branch', () => undefined],
])("Undo leaves the user's own commit where a stopped run went on %s", (_, move) => {
  const { repo } = stopped();
  move(repo);
  const own = repo.commit('My own', { mine: 'mine\n' });
  repo.patchdesk(['am', '--skip']);
  expect(repo.subjects.at(-1)).toBe('Three');
  repo.patchdesk(['am', '--undo']);
  expect(repo.head).toBe(own);
});

test('Undo takes all of a run of which the user has committed one patch by hand', () => {
  const { repo, before } = stopped();
  repo.commit('Two', { a: 'by hand\n' });
  repo.patchdesk(['am', '--skip']);
  repo.patchdesk(['am', '--undo']);
  expect(repo.state).toEqual(before);
});
