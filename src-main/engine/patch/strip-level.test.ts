import { describe, expect, test } from 'vitest';
import { mail } from '../../../test/mails';
import { Repo, numbered } from '../../../test/sandbox';

const START = { 'src/a': numbered(5), 'src/gone': 'old\n', README: 'Read me.\n' };
const EDIT = '@@ -2,3 +2,3 @@\n line 2\n-line 3\n+three\n line 4\n';
const [ADD, REMOVE] = ['@@ -0,0 +1 @@\n+new\n', '@@ -1 +0,0 @@\n-old\n'];
const RULE = '='.repeat(67);
const asMail = (diff: string) => mail({ Subject: '[PATCH] Change' }, `Why.\n\n${diff}`);
const svn = (path: string, from: string, to: string, hunk: string) =>
  `Index: ${path}\n${RULE}\n--- ${path}\t(${from})\n+++ ${path}\t(${to})\n${hunk}`;
const cvs = (path: string, from: string, to: string, hunk: string) =>
  `Index: ${path}\n${RULE}\nRCS file: /cvs/p/${path},v\ndiff -u -r1.1 x\n--- ${from}\t3 Mar 2025 10:00:00 -0000\t1.1\n+++ ${to}\t3 Mar 2025 10:01:00 -0000\n${hunk}`;
const plain = (from: string, to: string, hunk: string) => `--- ${from}\n+++ ${to}\n${hunk}`;
const EPOCH = '\tThu Jan  1 00:00:00 1970';

const FORMS = {
  'git diff --no-prefix': [
    `diff --git src/a src/a\n${plain('src/a', 'src/a', EDIT)}`,
    `diff --git src/n src/n\nnew file mode 100644\n${plain('/dev/null', 'src/n', ADD)}`,
    `diff --git src/gone src/gone\ndeleted file mode 100644\n${plain('src/gone', '/dev/null', REMOVE)}`,
  ],
  svn: [
    svn('src/a', 'revision 12', 'working copy', EDIT),
    svn('src/n', 'nonexistent', 'working copy', ADD),
    svn('src/gone', 'revision 12', 'nonexistent', REMOVE),
  ],
  cvs: [
    cvs('src/a', 'a', 'a', EDIT),
    cvs('src/n', '/dev/null', 'src/n', ADD),
    cvs('src/gone', 'src/gone', '/dev/null', REMOVE),
  ],
  'diff -u': [
    plain('src/a.orig', 'src/a', EDIT),
    plain('/dev/null', 'src/n', ADD),
    plain('src/gone', '/dev/null', REMOVE),
  ],
  'diff -ruN of two folders far down': [
    plain('/tmp/p.orig/src/a', '/tmp/p/src/a', EDIT),
    plain(`/tmp/p.orig/src/n${EPOCH}`, '/tmp/p/src/n', ADD),
    plain('/tmp/p.orig/src/gone', `/tmp/p/src/gone${EPOCH}`, REMOVE),
  ],
};
const CHANGES = ['M\tsrc/a', 'A\tsrc/n', 'D\tsrc/gone'];

const changesIn = (repo: Repo, base: string) => {
  repo.git('add', '--all');
  return repo.git('diff', '--cached', '--no-renames', '--name-status', base).split('\n').sort();
};

describe.each(Object.keys(FORMS))('%s', (form) => {
  test.each([['am', '-3'], ['apply']])(
    'changes, adds and removes the right files, alone or together: %s',
    (...command) => {
      const repo = Repo.create(START);
      const base = repo.head;
      for (const chosen of [[0], [1], [2], [1, 0, 2]]) {
        const { status, stderr } = repo.patchdesk(
          command,
          asMail(chosen.map((index) => FORMS[form][index]).join('')),
        );
        expect([status, changesIn(repo, base)], stderr).toEqual([
          0,
          chosen.map((index) => CHANGES[index]).sort(),
        ]);
        repo.git('reset', '--hard', base);
      }
    },
  );
});

test('a patch without prefixes is merged, with its renames, odd names and files at the top', () => {
  const repo = Repo.create({ ...START, 'src/long': numbered(20), 'a/x y': numbered(9) });
  const files = {
    'src/long': numbered(20, { 5: 'theirs' }),
    'a/x y': null,
    'b/x y': numbered(9),
    'größe/n': 'n\n',
    README: 'Now.\n',
  };
  const patch = repo.mailsFor([['Change', files]], '--no-prefix');
  repo.commit('Drift', { 'src/long': numbered(20, { 7: 'ours' }) });
  const merged = repo.copy();
  merged.git('cherry-pick', 'sent');
  expect(repo.patchdesk(['am', '-3'], patch).stderr).toContain('-p0');
  expect(repo.head).toBe(merged.head);
});

test.each([
  ['a new file in a new folder', plain('/dev/null', 'lib/n', ADD), 'lib/n'],
  ['a file that is the same at two levels', plain('src/a', 'src/a', EDIT), 'src/a'],
])('%s stops and names -p, which then applies it', (_, diff, path) => {
  const repo = Repo.create({ ...START, a: numbered(5) });
  const named = expect.stringMatching(/\(-p0\) or .* \(-p1\)/);
  expect(repo.patchdesk(['apply'], diff)).toMatchObject({ status: 128, stderr: named });
  expect(repo.patchdesk(['am'], asMail(diff))).toMatchObject({ status: 128, stderr: named });
  repo.patchdesk(['am', '--retry', '-p0']);
  expect(repo.git('show', '--format=', '--name-only')).toBe(path);
});

test('of two files that a path may mean, the one that the hunks fit is taken', () => {
  const repo = Repo.create({ ...START, a: 'Other.\n' });
  repo.patchdesk(['apply'], plain('src/a', 'src/a', EDIT));
  expect(repo.git('status', '--porcelain')).toBe(' M src/a');
});

test.each(['am', 'apply'])('%s says that a file is only emptied', (command) => {
  const repo = Repo.create(START);
  const { stderr } = repo.patchdesk(
    [command],
    asMail(svn('src/gone', 'revision 12', 'working copy', REMOVE)),
  );
  expect([repo.read('src/gone'), stderr]).toEqual(['', expect.stringContaining('empties src/gone')]);
});

test('apply -R takes an svn diff back', () => {
  const repo = Repo.create(START);
  const statuses = [[], ['-R']].map(
    (flags) => repo.patchdesk(['apply', ...flags], FORMS.svn.join('')).status,
  );
  expect([statuses, repo.git('status', '--porcelain')]).toEqual([[0, 0], '']);
});

test('with --repair=never the paths are those that git takes', () => {
  const repo = Repo.create(START);
  const peer = repo.copy();
  peer.must(
    'git',
    ['am'],
    asMail(FORMS.svn[1]).replace(/^Date: .*/m, 'Date: Mon, 3 Mar 2025 10:00:00 +0000'),
  );
  repo.patchdesk(
    ['am', '--repair=never'],
    asMail(FORMS.svn[1]).replace(/^Date: .*/m, 'Date: Mon, 3 Mar 2025 10:00:00 +0000'),
  );
  expect([repo.head, repo.has('n')]).toEqual([peer.head, true]);
});
