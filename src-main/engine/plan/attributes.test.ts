import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, numbered, splitMails } from '../../../test/sandbox';

const forecasts = (repo: Repo, mails: string): string[] =>
  JSON.parse(repo.patchdesk(['inspect', '--json'], mails).stdout).series[0].patches.map(
    ({ forecast }) => forecast,
  );

const UNION = 'f merge=union\n';

test.each([
  ['adds', 'dir/.gitattributes', null, UNION, 'merged'],
  ['removes', '.gitattributes', UNION, null, 'conflict'],
  ['changes', '.gitattributes', UNION, 'f conflict-marker-size=12\n', 'conflict'],
])(
  'a merge follows the attribute that an earlier patch %s, in the forecast too',
  (_, file, before, after, forecast) => {
    const repo = Repo.create({ [file]: before, 'dir/f': numbered(5) });
    const mails = repo.mailsFor([
      ['Attributes', { [file]: after }],
      ['Edit', { 'dir/f': numbered(5, { 3: 'patch' }) }],
    ]);
    repo.commit('Drift', { 'dir/f': numbered(5, { 3: 'branch' }) });
    expect(forecasts(repo, mails)).toEqual(['clean', forecast]);
    const { oracle } = expectSameAsGit(repo, ['am', '-3'], mails);
    expect(repo.read('dir/f')).toBe(oracle.read('dir/f'));
  },
);

test.each([
  [null, 'f -whitespace\n'],
  ['f -whitespace\n', null],
])('whitespace is judged by the attribute so far, from %j to %j', (before, after) => {
  const repo = Repo.create({ '.gitattributes': before, f: '0\n' });
  const mails = repo.mailsFor([
    ['Attributes', { '.gitattributes': after }],
    ['Edit', { f: 'trailing \n' }],
  ]);
  // One by one, since git may remember an attribute file that it has read.
  const oracle = repo.copy();
  for (const mail of splitMails(mails)) oracle.must('git', ['am', '--whitespace=fix'], mail);
  repo.patchdesk(['am', '--whitespace=fix'], mails);
  expect([repo.head, repo.read('f')]).toEqual([oracle.head, after ? 'trailing \n' : 'trailing\n']);
});

test('each file is written through the filter that held at its patch', () => {
  const repo = Repo.create({ start: '' });
  const mails = repo.mailsFor([
    ['Early', { 'early.txt': 'quiet\n' }],
    ['Filter', { '.gitattributes': '*.txt filter=loud\n' }],
    ['Middle', { 'middle.txt': 'quiet\n' }],
    ['No filter', { '.gitattributes': null }],
    ['Late', { 'late.txt': 'quiet\n' }],
  ]);
  repo.git('config', 'filter.loud.smudge', 'tr a-z A-Z');
  const [oracle, start] = [repo.copy(), repo.head];
  oracle.must('git', ['am'], mails);
  repo.patchdesk(['am'], mails);
  const result = (each: Repo) => [
    each.head,
    ...['early', 'middle', 'late'].map((name) => each.read(`${name}.txt`)),
  ];
  expect(result(repo)).toEqual(result(oracle));
  expect([repo.state.isStopped, repo.git('rev-parse', 'ORIG_HEAD')]).toEqual([false, start]);
});

test.each([
  ['*.txt filter=unconfigured', {}, 1],
  ['*.txt text eol=lf', {}, 1],
  ['*.txt text eol=crlf', {}, 2],
  ['*.txt text', { 'core.eol': 'crlf' }, 2],
  ['*.txt ident', {}, 2],
])('"%s" with %o lands in %i pieces, and leaves the files that git leaves', (rule, config, pieces) => {
  const repo = Repo.create({ start: '' });
  const mails = repo.mailsFor([
    ['Early', { 'early.txt': '$Id$\n' }],
    ['Rule', { '.gitattributes': `${rule}\n` }],
    ['Late', { 'late.txt': '$Id$\n' }],
  ]);
  for (const [key, value] of Object.entries(config)) repo.git('config', key, value);
  const [oracle, moves] = [repo.copy(), () => repo.git('reflog', 'main').split('\n').length];
  const before = moves();
  for (const mail of splitMails(mails)) oracle.must('git', ['am'], mail);
  repo.patchdesk(['am'], mails);
  const result = (each: Repo) => [each.head, each.read('early.txt'), each.read('late.txt')];
  expect([result(repo), moves() - before]).toEqual([result(oracle), pieces]);
});

test("uncommitted attributes count, and the user's own driver runs at the top of the work tree", () => {
  const repo = Repo.create({ f: numbered(5), 'tools/merge': { executable: '#!/bin/sh\ncat "$2" >>"$1"\n' } });
  const mails = repo.mailsFor([['Edit', { f: numbered(5, { 3: 'patch' }) }]]);
  repo.commit('Drift', { f: numbered(5, { 3: 'branch' }) });
  repo.write({ '.gitattributes': 'f merge=own\n' });
  repo.git('config', 'merge.own.driver', `./tools/merge '%A' "%B"`);
  expect(expectSameAsGit(repo, ['am', '-3'], mails).status).toBe(0);
});
