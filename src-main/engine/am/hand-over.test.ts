import { describe, expect, test } from 'vitest';
import { DAMAGE } from '../../../test/damage';
import { expectSameAsGit } from '../../../test/oracle';
import { CLI, Repo, numbered } from '../../../test/sandbox';

function drifted() {
  const repo = Repo.create({ a: numbered(9), other: 'other\n' });
  const mails = repo.mailsFor([
    ['One', { one: '1\n' }],
    ['Two', { a: numbered(9, { 5: 'patch' }) }],
    ['Three', { three: '\tindented\n' }],
  ]);
  repo.forgetSent();
  repo.commit('Drift', { a: numbered(9, { 5: 'branch' }) });
  repo.write({ other: 'my edit\n' });
  return { repo, mails };
}

function resolve(repo: Repo): void {
  repo.write({ a: 'resolved\n' });
  repo.git('add', 'a');
}

const TOOLS = { git: ['git'], patchdesk: [process.execPath, CLI] };

describe.each([
  ['git', 'patchdesk'],
  ['patchdesk', 'git'],
  ['patchdesk', 'patchdesk'],
])('a run that %s stopped and %s takes over', (starter, finisher) => {
  test.each(['--continue', '--skip', '--abort', '--quit', '--show-current-patch=diff'])(
    "gives git's result for %s",
    (action) => {
      const { repo, mails } = drifted();
      const oracle = repo.copy();
      const play = (where: Repo, first: string[], second: string[]) => {
        expect(where.run(first[0], [...first.slice(1), 'am', '-3', '-s'], mails).status).toBe(128);
        const stopped = { ...where.state, file: where.read('a') };
        if (action === '--continue') resolve(where);
        const { stdout } = where.must(second[0], [...second.slice(1), 'am', action]);
        return { stopped, stdout, after: where.state };
      };
      expect(play(repo, TOOLS[starter], TOOLS[finisher])).toEqual(play(oracle, TOOLS.git, TOOLS.git));
    },
  );
});

test('git can carry on with a waiting mail that needed repair', () => {
  const { repo, mails } = drifted();
  expect(repo.patchdesk(['am', '-3'], DAMAGE['tabs to four spaces'](mails)).status).toBe(128);
  repo.git('am', '--skip');
  expect(repo.read('three')).toBe('\tindented\n');
});

test('--retry takes new options', () => {
  const { repo, mails } = drifted();
  repo.patchdesk(['am'], mails);
  expect(repo.read('a')).not.toContain('<<<<<<<');
  repo.patchdesk(['am', '--retry', '-3']);
  expect(repo.read('a')).toContain('<<<<<<< HEAD\nbranch\n=======\npatch\n>>>>>>> Two');
});

test('options that are given on resuming hold for the stopped patch alone', () => {
  const { repo, mails } = drifted();
  repo.patchdesk(['am', '-3'], mails);
  resolve(repo);
  repo.patchdesk(['am', '--continue', '--signoff']);
  expect(repo.git('log', '--format=%s', '--grep=Signed-off-by')).toBe('Two');
});

test('rerere replays a resolution, and stages it when asked', () => {
  const { repo, mails } = drifted();
  repo.git('config', 'rerere.enabled', 'true');
  const start = repo.head;
  repo.patchdesk(['am', '-3'], mails);
  resolve(repo);
  repo.patchdesk(['am', '--continue']);
  repo.git('reset', '--hard', start);
  expectSameAsGit(repo, ['am', '-3', '--rerere-autoupdate'], mails);
  expect(repo.git('show', ':a')).toBe('resolved');
});

describe('--undo', () => {
  function applied() {
    const { repo, mails } = drifted();
    const before = repo.state;
    repo.patchdesk(['am', '-3'], mails);
    repo.patchdesk(['am', '--skip']);
    return { repo, before };
  }

  test('takes back the whole run, and keeps its commits from gc', () => {
    const { repo, before } = applied();
    const tip = repo.head;
    expect(repo.patchdesk(['am', '--undo']).status).toBe(0);
    expect(repo.state).toEqual(before);
    repo.git('reflog', 'expire', '--expire=now', '--all');
    repo.git('gc', '--quiet', '--prune=now');
    expect(repo.git('log', '-1', '--format=%s', tip)).toBe('Three');
  });

  test.each([
    ['a later commit', (repo) => repo.commit('Later', { later: 'x\n' })],
    ['an edit to an applied file', (repo) => repo.write({ three: 'my work\n' })],
  ])('refuses to lose %s', (_, work) => {
    const { repo } = applied();
    work(repo);
    const before = repo.state;
    expect(repo.patchdesk(['am', '--undo']).status).toBe(128);
    expect(repo.state).toEqual(before);
  });
});
