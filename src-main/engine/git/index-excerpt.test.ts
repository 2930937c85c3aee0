import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { type Files, Repo, numbered, scratchFile } from '../../../test/sandbox';

const LONG_AGO = 1_600_000_000;
const EDITS: Files = {
  top: numbered(9, { 5: 'patch' }),
  'd1/sub/text': { executable: 'two\nlines\n' },
  link: { link: 'd2' },
};

/** Large enough for an excerpt, and with files that are older than the index. */
function large(edits = EDITS, ...initFlags: string[]) {
  const files = Object.fromEntries(
    Array.from({ length: 1000 }, (_, index) => [`d${index % 7}/f${index}`, 'same\n']),
  );
  const repo = Repo.create(
    {
      ...files,
      top: numbered(9),
      'd1/sub/text': 'one\n',
      link: { link: 'd1' },
      'd1/.gitattributes': 'text eol=crlf\n',
    },
    ...initFlags,
  );
  const mails = repo.mailsFor([['Edit', edits]]);
  repo.forgetSent();
  repo.must('sh', ['-c', `git ls-files -z | xargs -0 touch -h -d @${LONG_AGO}`]);
  repo.git('update-index', '--refresh');
  repo.git('write-tree');
  return { repo, mails };
}

/** Says whether git was given an excerpt. */
function am(repo: Repo, mails: string) {
  const trace = scratchFile('trace', '');
  repo.env.GIT_TRACE = trace;
  const { status, stderr } = repo.patchdesk(['am'], mails);
  delete repo.env.GIT_TRACE;
  return { status, stderr, isExcerpt: /git read-tree .* -u \w+$/m.test(fs.readFileSync(trace, 'utf8')) };
}

const indexOf = (repo: Repo) => fs.readFileSync(join(repo.path, '.git/index'));

test.each(['sha1', 'sha256'])(
  "edits in a large %s repository leave git's commit, files and index",
  (format) => {
    const { repo, mails } = large(EDITS, `--object-format=${format}`);
    const oracle = repo.copy();
    oracle.must('git', ['am'], mails);
    // Its attributes still count, from the index.
    repo.write({ 'd1/.gitattributes': null });
    expect(am(repo, mails)).toMatchObject({ status: 0, isExcerpt: true });
    expect(repo.git('diff-files', '--name-only')).toBe('d1/.gitattributes');
    expect(repo.read('d1/sub/text')).toBe(oracle.read('d1/sub/text'));
    expect(repo.has('.git/patchdesk/landing')).toBe(false);

    // git rebuilds its cache of trees from the entries, and writes the same bytes.
    const ours = indexOf(repo);
    repo.git('read-tree', '-m', 'HEAD', 'HEAD');
    expect(indexOf(repo).equals(ours)).toBe(true);
    expect(repo.git('fsck', '--strict')).toBe('');
    repo.git('checkout', 'd1/.gitattributes');
    expect(repo.state).toEqual(oracle.state);
  },
);

test('an edit that was made in the second in which the index was written is still seen afterwards', () => {
  const { repo, mails } = large();
  const [file, then] = [join(repo.path, 'd0/f0'), LONG_AGO + 100];
  repo.git('config', 'core.trustctime', 'false');
  fs.utimesSync(file, then, then);
  repo.git('update-index', '--refresh');
  fs.writeFileSync(file, 'mine\n');
  for (const path of [file, join(repo.path, '.git/index')]) fs.utimesSync(path, then, then);
  expect(am(repo, mails)).toMatchObject({ status: 0, isExcerpt: true });
  expect(repo.git('status', '--porcelain')).toBe(' M d0/f0');
});

test('a file that was merely touched is no obstacle, and marks on other files stay', () => {
  const { repo, mails } = large();
  repo.git('update-index', '--skip-worktree', 'd0/f0');
  repo.git('update-index', '--assume-unchanged', 'd1/f1');
  repo.git('write-tree');
  fs.utimesSync(join(repo.path, 'top'), LONG_AGO + 5, LONG_AGO + 5);
  expect(am(repo, mails)).toMatchObject({ status: 0, isExcerpt: true });
  expect(repo.git('ls-files', '-v', 'd0/f0', 'd1/f1')).toBe('S d0/f0\nh d1/f1');
  expect([repo.read('top'), repo.git('status', '--porcelain')]).toEqual([EDITS.top, '']);
});

test.each([
  ['fails', 'false'],
  ['kills git', 'kill -9 $PPID'],
])('where a filter %s, all is as it was', (_, smudge) => {
  const { repo, mails } = large();
  repo.write({ '.git/info/attributes': 'top filter=bad\n' });
  for (const [key, value] of Object.entries({ smudge, clean: 'cat', required: 'true' }))
    repo.git('config', `filter.bad.${key}`, value);
  const before = repo.state;
  expect(am(repo, mails)).toMatchObject({ status: 128, isExcerpt: true });
  expect(repo.state).toEqual(before);
});

test.each([
  ['version 4', (repo) => repo.git('update-index', '--index-version=4')],
  ['a split index', (repo) => repo.git('update-index', '--split-index')],
  ['a cache of untracked files', (repo) => repo.git('update-index', '--untracked-cache')],
  [
    'a cache of trees that is out of date',
    (repo) => repo.git('update-index', '--cacheinfo', `100644,${repo.git('rev-parse', ':top')},top`),
  ],
  ['a mark on an edited file', (repo) => repo.git('update-index', '--assume-unchanged', 'top')],
  ['a hook on the index', (repo) => repo.hook('post-index-change', 'true')],
])('with %s, git walks the whole index', (_, prepare) => {
  const { repo, mails } = large();
  prepare(repo);
  expect(am(repo, mails)).toMatchObject({ status: 0, isExcerpt: false });
  expect([repo.read('top'), repo.git('status', '--porcelain')]).toEqual([EDITS.top, '']);
});

test("a patch that also adds and removes files gives git's result", () => {
  const { repo, mails } = large({ ...EDITS, 'd0/f0': null, 'd0/new': 'new\n' });
  expectSameAsGit(repo, ['am'], mails);
});
