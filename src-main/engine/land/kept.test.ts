import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, numbered } from '../../../test/sandbox';
import { openService } from '../../../test/service';

function stopped() {
  const repo = Repo.create({ a: numbered(9), b: numbered(9), merged: '0\n' });
  const mails = repo.mailsFor([
    ['One', { one: '1\n' }],
    ['Two', { a: numbered(9, { 5: 'patch' }), merged: '1\n' }],
    ['Three', { b: numbered(9, { 5: 'patch' }) }],
  ]);
  repo.commit('Drift', { a: numbered(9, { 5: 'branch' }), b: numbered(9, { 5: 'branch' }) });
  repo.patchdesk(['am', '-3'], mails);
  return { repo, mails };
}

const keptRefs = (repo: Repo): string[] =>
  repo.git('for-each-ref', '--format=%(refname)', 'refs/patchdesk/kept').split('\n').filter(Boolean);

/** Runs the command that the terminal has printed. */
const bringBack = (repo: Repo, { stderr }) =>
  repo.patchdesk(/run: patchdesk (.*)/.exec(stderr)[1].split(' '));

test.each(['--skip', '--abort'])(
  "%s does what git's does, and its hint brings the edit back, after a gc too",
  (action) => {
    const { repo } = stopped();
    repo.write({ a: { executable: 'my resolution\r\n' } });
    const outcome = expectSameAsGit(repo, ['am', action]);
    repo.git('reflog', 'expire', '--expire=now', '--all');
    repo.git('gc', '--quiet', '--prune=now');
    expect(bringBack(repo, outcome).stdout).toBe('Brought back a\n');
    expect([repo.read('a'), repo.git('diff', '--summary', 'a')]).toEqual([
      'my resolution\r\n',
      expect.stringContaining('100755'),
    ]);
  },
);

test.each(['--skip', '--abort'])('%s keeps nothing of what the stop itself wrote', (action) => {
  const { repo } = stopped();
  repo.patchdesk(['am', action]);
  expect(keptRefs(repo)).toEqual([]);
});

test('a staged version, a later edit and a new file are all kept', () => {
  const { repo } = stopped();
  repo.write({ a: 'staged\n', 'new/file': 'new\n' });
  repo.git('add', '--all');
  repo.write({ a: 'later\n', one: 'in an earlier patch\n' });
  const outcome = repo.patchdesk(['am', '--abort']);
  expect(repo.state.status).toBe('');
  expect(repo.git('show', `${keptRefs(repo)[0]}~:a`)).toBe('staged');
  bringBack(repo, outcome);
  expect(['a', 'new/file', 'one'].map((path) => repo.read(path))).toEqual([
    'later\n',
    'new\n',
    'in an earlier patch\n',
  ]);
});

test('Abort keeps a resolution that was committed earlier in the run', () => {
  const { repo } = stopped();
  repo.write({ a: 'resolved\n' });
  repo.git('add', 'a');
  repo.patchdesk(['am', '--continue']);
  const resolved = repo.head;
  bringBack(repo, repo.patchdesk(['am', '--abort']));
  expect([repo.read('a'), repo.git('rev-parse', `${keptRefs(repo)[0]}~`)]).toEqual(['resolved\n', resolved]);
});

test('bringing work back keeps what it replaces, and writes through no link', () => {
  const { repo } = stopped();
  repo.write({ a: 'first\n', 'new/file': 'new\n' });
  repo.git('add', '--all');
  const aborted = repo.patchdesk(['am', '--abort']);
  repo.write({ a: 'second\n', new: { link: '..' } });
  expect([bringBack(repo, aborted).stderr, repo.read('a')]).toEqual([
    expect.stringContaining('new is no folder'),
    'second\n',
  ]);
  repo.write({ new: null });
  const restored = bringBack(repo, aborted);
  expect(repo.read('a')).toBe('first\n');
  bringBack(repo, restored);
  expect(repo.read('a')).toBe('second\n');
  expect(repo.patchdesk(['am', '--kept']).stdout).toMatch(
    /^\d{8}-\S+ {2}Abort at "Two"\n {4}a\n {4}new\/file\n$/m,
  );
  expect(repo.patchdesk(['am', '--restore', 'nothing']).stderr).toContain('no kept work is named nothing');
});

test('what a filter hides from git is kept before a patch overwrites it', () => {
  const repo = Repo.create({ '.gitattributes': 'book filter=strip\n', book: 'code\n' });
  const mails = repo.mailsFor([['More', { book: 'code\nmore\n' }]]);
  repo.git('config', 'filter.strip.clean', 'grep -v ^output');
  repo.write({ book: 'code\noutput of a week\n' });
  repo.git('add', 'book');
  bringBack(repo, expectSameAsGit(repo, ['am'], mails));
  expect(repo.read('book')).toBe('code\noutput of a week\n');
});

test('taking one side in the window keeps what was typed, and the same stop offers it again', async () => {
  const { repo, mails } = stopped();
  repo.write({ a: 'typed\n' });
  const { ask } = await openService(repo);
  await ask('resolveFile', { key: 'a', keep: 'theirs' });
  const [{ name, paths }] = await ask('keptWork', {});
  expect([paths, repo.read('a')]).toEqual([['a'], numbered(9, { 5: 'patch' })]);
  await ask('abort');
  repo.patchdesk(['am', '-3'], mails);
  expect((await ask('repository')).stop.keptName).toBeDefined();
  await ask('restoreKept', { name });
  expect(repo.read('a')).toBe('typed\n');
});

test.each([
  [undefined, [89]],
  ['100', [89, 91]],
  ['0', [89, 91, 200]],
])('with patchdesk.keptDays=%s, keeping more leaves the work that is %j days old', (setting, left) => {
  const { repo } = stopped();
  if (setting) repo.git('config', 'patchdesk.keptDays', setting);
  for (const days of [89, 91, 200]) {
    repo.env.GIT_COMMITTER_DATE = `${Math.floor(Date.now() / 1000) - days * 86_400} +0000`;
    repo.git(
      'update-ref',
      `refs/patchdesk/kept/old-${days}`,
      repo.git('commit-tree', '-m', 'Old\n\nVersion: 1', 'HEAD^{tree}'),
    );
  }
  repo.write({ a: 'typed\n' });
  repo.patchdesk(['am', '--abort']);
  const ages = keptRefs(repo).flatMap((ref) => /old-(\d+)/.exec(ref)?.[1] ?? []);
  expect(new Set(ages.map(Number))).toEqual(new Set(left));
});
