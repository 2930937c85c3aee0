import { describe, expect, test } from 'vitest';
import { DAMAGE } from '../../../../test/damage';
import { mail, newFileDiff } from '../../../../test/mails';
import { Repo, numbered, scratchFile } from '../../../../test/sandbox';

const HEADER = 'diff --git a/f b/f\n--- a/f\n+++ b/f\n';
const FIRST = ' line 2\n-line 3\n+three\n line 4\n';
const SECOND = ' line 14\n-line 15\n+fifteen\n line 16\n';
const BOTH = numbered(20, { 3: 'three', 15: 'fifteen' });
const SIGNATURE = '-- \n2.50.0\n';

function run(command: string, diff: string, ...flags: string[]) {
  const repo = Repo.create({ f: numbered(20), twice: 'x\ny\nx\ny\n' });
  const input = command === 'am' ? mail({ Subject: '[PATCH] Change' }, `Why.\n---\n${diff}`) : diff;
  return { repo, ...repo.patchdesk([command, ...flags], input) };
}

describe.each(['am', 'apply'])('%s, without an index line,', (command) => {
  test.each([
    [
      'a new file that counts too few',
      `${newFileDiff('n', 'one')}+two\n+three\n${SIGNATURE}`,
      'n',
      'one\ntwo\nthree\n',
    ],
    [
      'a last hunk that counts too few',
      `${HEADER}@@ -2,3 +2,3 @@\n${FIRST}-line 5\n line 6\n`,
      'f',
      numbered(20, { 3: 'three' }).replace('line 5\n', ''),
    ],
    [
      'a first hunk that counts too few',
      `${HEADER}@@ -2,2 +2,2 @@\n${FIRST}@@ -14,3 +14,3 @@\n${SECOND}`,
      'f',
      BOTH,
    ],
    [
      'hunks that count too much context',
      `${HEADER}@@ -2,7 +2,7 @@\n${FIRST}@@ -14,4 +14,4 @@\n${SECOND}${SIGNATURE}`,
      'f',
      BOTH,
    ],
    ['a bare "@@"', `${HEADER}@@\n${FIRST}@@ ... @@\n${SECOND}`, 'f', BOTH],
    [
      'a bare "@@" after a sound hunk',
      `${HEADER}@@ -2,3 +2,3 @@\n${FIRST}\n@@\n-line 15\n+fifteen\n`,
      'f',
      BOTH,
    ],
    ['a bare "@@" in a plain diff of a new file', '--- /dev/null\n+++ b/n\n@@\n+one\n', 'n', 'one\n'],
  ])('takes every line of %s, and says so', (_, diff, path, content) => {
    const { repo, status, stderr } = run(command, diff);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/Repaired: .*(counts|line numbers)/)]);
    expect(repo.read(path)).toBe(content);
  });

  test.each([
    [
      'added lines may be lost',
      `${HEADER}@@ -2,3 +2,5 @@\n${FIRST}@@ -14,3 +16,3 @@\n${SECOND}`,
      /counts 3 old and 5 new lines, but its hunk has 3 and 3[^]*--repair=all/,
    ],
    [
      'the patch may be cut off',
      `${HEADER}@@ -2,6 +2,6 @@\n${FIRST}`,
      /too high, or the patch to f was cut off/,
    ],
    [
      'prose follows a hunk that counts too many',
      `${HEADER}@@ -2,6 +2,6 @@\n${FIRST}\nThanks.\n`,
      /count is too high/,
    ],
    [
      'a bare "@@" fits twice',
      '--- a/twice\n+++ b/twice\n@@\n x\n-y\n+z\n',
      /no line numbers[^]*more than one place/,
    ],
    [
      'lines that are left over do not fit',
      `${HEADER}@@ -2,3 +2,3 @@\n${FIRST}-other\n+new\n`,
      /counts of a hunk were wrong[^]*does not apply/,
    ],
  ])('stops and names the cause where %s', (_, diff, cause) => {
    const { repo, status, stderr } = run(command, diff);
    expect([status === 0, stderr, repo.git('diff', 'HEAD'), repo.subjects]).toEqual([
      false,
      expect.stringMatching(cause),
      '',
      [],
    ]);
  });

  test.each(['\n- Ann\n', '\n+ fast\n- large\nThat is all.\n', '---\nbase-commit: 1234567\n'])(
    'leaves the text %j below a hunk alone',
    (text) => {
      const { repo, status } = run(command, `${HEADER}@@ -2,3 +2,3 @@\n${FIRST}${text}`);
      expect([status, repo.read('f')]).toEqual([0, numbered(20, { 3: 'three' })]);
    },
  );

  test('drops what git drops with --repair=never', () => {
    expect(run(command, `${newFileDiff('n', 'one')}+two\n`, '--repair=never').repo.read('n')).toBe('one\n');
  });
});

test('inspect does not call a repaired patch corrupt', () => {
  const repo = Repo.create({ e: '1\n2\n3\n\n' });
  const patch = repo.mailsFor([['Edit', { e: '0\n2\n3\n\n' }]], '--no-signature').trimEnd();
  const [report] = JSON.parse(repo.patchdesk(['inspect', '--json'], `${patch}\n`).stdout).series[0].patches;
  expect([report.forecast, report.problem]).toEqual(['repaired', undefined]);
});

test.each([
  ['colour codes', (repo) => `${repo.git('diff', '--color=always', 'main', 'sent')}\n`],
  ['lone CRs', (_, patch) => patch.replaceAll('\n', '\r')],
  ['tabs that became spaces', (_, patch) => DAMAGE['tabs to four spaces'](patch)],
  ['base64', (_, patch) => Buffer.from(patch).toString('base64')],
  [
    'quoted-printable',
    (_, patch) =>
      patch.replaceAll('=', '=3D').replace('\n\n', '\nContent-Transfer-Encoding: quoted-printable\n\n'),
  ],
  [
    'a diff in its message',
    (_, patch) => patch.replace('\n\n', `\n\nNot this:\n\n${newFileDiff('quoted', 'x')}\n`),
  ],
])('apply reads a patch with %s as am does', (_, save) => {
  const after = numbered(9, { 4: '\tkept', 5: '\tx=1' });
  const repo = Repo.create({ f: numbered(9, { 4: '\tkept' }) });
  const file = scratchFile('saved', save(repo, repo.mailsFor([['Edit', { f: after }]])));
  const { stderr } = repo.patchdesk(['apply', file]);
  expect([repo.read('f'), repo.git('status', '--porcelain')], stderr).toEqual([after, ' M f']);
});
