import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { WorkTree } from '../src-main/engine/apply/work-tree';
import { lookAround } from '../src-main/engine/git/repository';
import { mail, newFileDiff, patchMail } from './mails';
import { CLI, Repo, scratchFile } from './sandbox';

const linkDiff = (path: string, target: string) =>
  `${newFileDiff(path, target).replace('100644', '120000')}\\ No newline at end of file\n`;
const asMail = (diff: string) => mail({ Subject: '[PATCH] Innocent' }, `---\n${diff}`);

describe.each(['am -3 --repair=all', 'apply'])('%s', (words) => {
  const command = words.split(' ');
  test.each([
    ...[
      '../outside',
      'dir/../../outside',
      '.git/hooks/x',
      'dir/.git/x',
      '.GIT/x',
      '.git./x',
      '.git /x',
      'GIT~1/x',
    ],
    ...['.git::$INDEX_ALLOCATION/x', '.g\u200cit/x', 'dir\\.git\\x'],
  ])('writes nothing to %s', (path) => {
    const repo = Repo.create({ a: '' });
    const before = repo.state;
    const { status, stderr } = repo.patchdesk(command, asMail(newFileDiff(path, 'x')));
    expect([status === 0, stderr]).toEqual([false, expect.stringContaining('invalid path')]);
    expect({ ...repo.state, isStopped: false }).toEqual(before);
    expect([readdirSync(dirname(repo.path)), repo.has(path)]).toEqual([['project'], false]);
  });

  test('writes nothing to an absolute path', () => {
    const repo = Repo.create({ a: '' });
    const outside = join(dirname(repo.path), 'outside');
    const { stderr } = repo.patchdesk(
      [...command, '-p0'],
      asMail(`--- /dev/null\n+++ ${outside}\n@@ -0,0 +1 @@\n+x\n`),
    );
    expect([stderr, repo.has('../outside')]).toEqual([expect.stringContaining('invalid path'), false]);
  });

  test('writes nothing through a link that an earlier patch made', () => {
    const repo = Repo.create({ a: '' });
    const { stderr } = repo.patchdesk(
      command,
      asMail(linkDiff('door', '..')) + asMail(newFileDiff('door/outside', 'x')),
    );
    expect([stderr, repo.has('../outside')]).toEqual([
      expect.stringContaining('beyond a symbolic link'),
      false,
    ]);
  });
});

test('apply writes nothing through a link that the file system knows under another spelling', () => {
  const repo = Repo.create({ a: '' });
  repo.git('config', 'core.ignoreCase', 'true');
  const { stderr } = repo.patchdesk(['apply'], linkDiff('Door', '..') + newFileDiff('door/outside', 'x'));
  expect([stderr, repo.state.status]).toEqual([expect.stringContaining('cannot tell it from Door'), '']);
});

test('a file is not written through a link that has appeared since its patch was checked', async () => {
  const repo = Repo.create({ door: { link: '..' } });
  const workTree = new WorkTree(await lookAround(repo.path));
  expect(() => workTree.writeFile('door/outside', 0o100644, Buffer.from('x'))).toThrow(
    'beyond a symbolic link',
  );
  expect(repo.has('../outside')).toBe(false);
});

test('am writes nothing through an untracked link', () => {
  const repo = Repo.create({ a: '' });
  repo.write({ door: { link: '..' } });
  expect(repo.patchdesk(['am'], asMail(newFileDiff('door/outside', 'x'))).status).toBe(128);
  expect(repo.has('../outside')).toBe(false);
});

test('escapes in a subject, a name or a path do not reach the terminal', () => {
  const escapes = '\x1b]0;owned\x07\u009b2J';
  const diff = `diff --git a/${escapes} b/${escapes}\n--- a/${escapes}\n+++ b/${escapes}\n@@ -1 +1 @@\n-a\n+${escapes} \n`;
  const mailbox = scratchFile(
    'm',
    mail({ From: `${escapes} <a@example.org>`, Subject: `[PATCH] ${escapes}` }, `---\n${diff}`),
  );
  for (const args of [
    ['inspect'],
    ['inspect', '--json'],
    ['apply', '--stat', '--summary'],
    ['apply', '-v'],
    ['am', '-3'],
  ]) {
    const { stdout, stderr } = Repo.create({ a: '' }).patchdesk([...args, mailbox]);
    expect(stdout + stderr).toContain('owned');
    expect(stdout + stderr).not.toMatch(/[\x1b\x07\u009b]/);
  }
});

describe('on its way into an object or a batch process', () => {
  test('a newline in an author adds no header to the commit', () => {
    const repo = Repo.create({ a: '' });
    repo.patchdesk(
      ['am'],
      patchMail('[PATCH] Add n', 'x', { From: '=?utf-8?q?A=0Acommitter_Evil?= <a@example.org>' }),
    );
    expect(repo.git('cat-file', 'commit', 'HEAD').match(/^(author A|committer )/gm)).toEqual([
      'author A',
      'committer ',
    ]);
    expect(repo.git('fsck', '--strict')).toBe('');
  });

  test('a newline in a path is one path', () => {
    const repo = Repo.create({ a: '' });
    const mails = repo.mailsFor([
      ['Add', { 'x\nHEAD': '1\n' }],
      ['Edit', { 'x\nHEAD': '2\n' }],
    ]);
    repo.patchdesk(['am'], mails);
    expect(repo.head).toBe(repo.git('rev-parse', 'sent'));
  });

  test.each([
    ['an author', patchMail('[PATCH] Add n', 'x', { From: '=?utf-8?q?A=00B?= <a@example.org>' })],
    [
      'a path',
      asMail(
        'diff --git "a/x\\000y" "b/x\\000y"\nnew file mode 100644\n--- /dev/null\n+++ "b/x\\000y"\n@@ -0,0 +1 @@\n+x\n',
      ),
    ],
  ])('a NUL in %s is refused', (_, text) => {
    const repo = Repo.create({ a: '' });
    expect([repo.patchdesk(['am'], text).stderr, repo.subjects]).toEqual([
      expect.stringContaining('NUL'),
      [],
    ]);
  });
});

test('a file, a branch or a subject that is named like an option is only a name', () => {
  const repo = Repo.create({ '--output=hit': 'a\n' });
  const mails = repo.mailsFor([['--exec=hit', { '--output=hit': 'patch\n' }]]);
  repo.commit('Drift', { '--output=hit': 'branch\n' });
  repo.git('update-ref', 'refs/heads/--output=hit', 'HEAD');
  repo.git('symbolic-ref', 'HEAD', 'refs/heads/--output=hit');
  const before = repo.state;
  repo.run(process.execPath, [CLI, 'am', '-3'], mails);
  expect(repo.state.status).toBe('UU --output=hit');
  repo.patchdesk(['am', '--abort']);
  expect(repo.state).toEqual(before);
});
