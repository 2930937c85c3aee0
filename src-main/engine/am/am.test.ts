import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mail, newFileDiff } from '../../../test/mails';
import { expectSameAsGit } from '../../../test/oracle';
import { CLI, Repo, numbered, scratchFile, scratchFolder, splitMails } from '../../../test/sandbox';

const START = { 'a.txt': numbered(30), 'dir/b.txt': numbered(9), 'crlf.txt': 'one\r\ntwo\r\n' };

function withSeries(...initFlags: string[]) {
  const repo = Repo.create(START, ...initFlags);
  const mails = repo.mailsFor(
    [
      [
        '[ticket] Edit a\n\nChat\n-- >8 --\nSubject: Cut here\n\nGrüße',
        { 'a.txt': numbered(30, { 15: 'trailing ' }) },
      ],
      ['Edit b', { 'dir/b.txt': numbered(9, { 5: 'five' }), 'new.txt': 'new\n' }],
    ],
    '--thread',
  );
  repo.forgetSent();
  return { repo, mails };
}

test('every kind of change gives the commits that git gives', () => {
  const repo = Repo.create({ ...START, 'big.bin': Buffer.alloc(5000, 'a\0b'), 'was-file': 'x\n' });
  const mails = repo.mailsFor(
    [
      [
        'Rename and copy',
        { 'dir/b.txt': null, 'moved.txt': numbered(9, { 9: 'x' }), 'copy.txt': numbered(30) },
      ],
      ['Modes and links', { 'a.txt': { executable: numbered(30) }, link: { link: 'a.txt' } }],
      ['Binary', { 'big.bin': Buffer.alloc(5100, 'a\0b'), 'small.bin': Buffer.from([0, 1]) }],
      [
        `Quoted paths and a subject that is ${'very '.repeat(20)}lông`,
        { 'tab\t"ü.txt': 'no newline', empty: '' },
      ],
      ['A file becomes a folder', { 'was-file': null, 'was-file/inner': 'y\n' }],
    ],
    '-C',
    '--find-copies-harder',
  );
  repo.forgetSent();
  expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
  expect(repo.git('fsck', '--strict')).toBe('');
});

test('a long series that edits and reverts one file, and ends in a merge, gives the commits that git gives', () => {
  const repo = Repo.create({ a: numbered(2000), b: numbered(9) });
  const edits = Array.from({ length: 60 }, (_, step) => [
    `Step ${step}`,
    { a: numbered(2000, step % 25 === 2 ? {} : { 9: `step ${step}` }) },
  ]);
  const mails = repo.mailsFor([...edits, ['Merge me', { b: numbered(9, { 5: 'five' }) }]]);
  repo.forgetSent();
  repo.commit('Drift', { b: numbered(9, { 2: 'two' }) });
  expect(expectSameAsGit(repo, ['am', '-3'], mails).status).toBe(0);
  expect(repo.run('git', ['fsck', '--strict']).status).toBe(0);
});

describe('an option has the effect that it has in git', () => {
  test.each([
    ...['-s', '-k', '--keep-non-patch', '-c', '-m', '-q', '--no-utf8', '--committer-date-is-author-date'],
    ...[
      '--whitespace=fix',
      '--whitespace=error',
      '--exclude=dir/*',
      '--include=*b.txt',
      '-p2',
      '--directory=sub',
    ],
    '--patch-format=mboxrd',
  ])('%s', (option) => {
    const { repo, mails } = withSeries();
    expectSameAsGit(repo, ['am', option], mails);
  });

  test.each(['', '-C1', '-3', '--ignore-whitespace', '--ignore-space-change', '--reject'])(
    'on a drifted file: %s',
    (option) => {
      const { repo, mails } = withSeries();
      repo.commit('Drift', { 'a.txt': `above\n${numbered(30, { 12: 'line   12' })}` });
      expectSameAsGit(repo, ['am', ...[option].filter(Boolean)], mails);
    },
  );

  test.each([
    ['am.messageid', 'true'],
    ['mailinfo.scissors', 'true'],
    ['apply.whitespace', 'fix'],
    ['i18n.commitEncoding', 'ISO-8859-1'],
    ['core.autocrlf', 'true'],
    ['core.fileMode', 'false'],
    ['core.symlinks', 'false'],
  ])('config %s=%s', (key, value) => {
    const { repo, mails } = withSeries();
    repo.git('config', key, value);
    const { oracle } = expectSameAsGit(repo, ['am'], mails);
    expect(repo.read('new.txt')).toBe(oracle.read('new.txt'));
  });

  test('the whitespace attribute', () => {
    const { repo, mails } = withSeries();
    repo.commit('Allow it', { '.gitattributes': 'a.txt -whitespace\n' });
    expect(expectSameAsGit(repo, ['am', '--whitespace=error'], mails).status).toBe(0);
  });

  test.each(['--keep-cr', '--no-keep-cr'])('%s', (option) => {
    const repo = Repo.create(START);
    expectSameAsGit(repo, ['am', option], repo.mailsFor([['Edit', { 'crlf.txt': 'one\r\n2\r\n' }]]));
  });

  test.each(['stop', 'drop', 'keep'])('--empty=%s', (action) => {
    expectSameAsGit(
      Repo.create(START),
      ['am', `--empty=${action}`],
      mail({ Subject: 'Words' }, 'Only words.'),
    );
  });

  test.each(['nowarn', 'strip'])('--quoted-cr=%s', (action) => {
    const body = Buffer.from(`Why.\n---\n${newFileDiff('n', 'x')}`.replaceAll('\n', '\r\n')).toString(
      'base64',
    );
    const mails = mail({ Subject: 'Quoted CRs', 'Content-Transfer-Encoding': 'base64' }, body);
    expectSameAsGit(Repo.create(START), ['am', `--quoted-cr=${action}`], mails);
  });
});

describe('a repository may be', () => {
  test('unborn', () => {
    const mails = Repo.create(START).formatPatch('--root', 'HEAD');
    expect(expectSameAsGit(Repo.create(), ['am', '--keep-cr'], mails).status).toBe(0);
  });

  test('SHA-256', () => {
    const { repo, mails } = withSeries('--object-format=sha256');
    expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
  });

  test.each([
    ['detached', ['switch', '--detach']],
    ['sparse', ['sparse-checkout', 'set', '--sparse-index', 'other']],
  ])('%s', (_, command) => {
    const { repo, mails } = withSeries();
    const oracle = repo.copy();
    oracle.must('git', ['am'], mails);
    repo.git(...command);
    expect(repo.patchdesk(['am'], mails).status).toBe(0);
    expect([repo.head, repo.state.status]).toEqual([oracle.head, '']);
  });

  test('a linked work tree, entered at a subfolder', () => {
    const { repo, mails } = withSeries();
    const linked = join(scratchFolder(), 'linked');
    repo.git('worktree', 'add', '--quiet', linked);
    new Repo(join(linked, 'dir')).must('node', [CLI, 'am'], mails);
    repo.must('git', ['am'], mails);
    expect(new Repo(linked).state).toEqual(repo.state);
  });

  test('one with a submodule', () => {
    const repo = Repo.create(START);
    const point = (digit: string) => {
      repo.git('update-index', '--add', '--cacheinfo', `160000,${digit.repeat(40)},sub`);
      repo.git('commit', '-qm', `Point at ${digit}`);
    };
    point('1');
    point('2');
    const mails = repo.formatPatch('-2');
    repo.git('reset', '--hard', 'HEAD~2');
    expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
  });
});

describe('the input may be', () => {
  test('a Maildir', () => {
    const { repo, mails } = withSeries();
    const maildir = new Repo(scratchFolder());
    const [first, second] = splitMails(mails).map((text) => text.replace(/^From .*\n/, ''));
    maildir.write({ 'cur/9.host': first, 'cur/10.host': second, 'new/.keep': '', 'tmp/.keep': '' });
    expect(expectSameAsGit(repo, ['am', maildir.path]).status).toBe(0);
  });

  test('what stg exports', () => {
    const repo = Repo.create(START);
    const [author, folder] = [repo.copy(), scratchFolder()];
    author.must('stg', ['init']);
    for (const name of ['one', 'two']) {
      author.must('stg', ['new', name, '-m', `Make it ${name}\n\nBecause.`]);
      author.write({ 'a.txt': `${name}\n` });
      author.must('stg', ['refresh']);
    }
    author.must('stg', ['export', '--dir', folder]);
    // These files have no date, so each commit gets the present time.
    const commits = (where: Repo) => where.git('log', '--format=%T %an <%ae> %B');
    for (const name of ['one', 'series']) {
      const [ours, oracle] = [repo.copy(), repo.copy()];
      oracle.git('am', join(folder, name));
      ours.patchdesk(['am', join(folder, name)]);
      expect(commits(ours)).toBe(commits(oracle));
    }
  });

  test('what hg exports', () => {
    const author = new Repo(scratchFolder());
    const commit = (files) => {
      author.write(files);
      author.must('hg', [
        'commit',
        '-A',
        '-u',
        'Test Author <a@example.org>',
        '-d',
        '1700000000 -7200',
        '-m',
        'Edit\n\nWhy.',
      ]);
    };
    author.must('hg', ['init']);
    commit(START);
    commit({ 'a.txt': numbered(30, { 3: 'three' }) });
    const patch = scratchFile('hg.patch', author.must('hg', ['export', '--git', 'tip']).stdout);
    expect(expectSameAsGit(Repo.create(START), ['am', patch]).status).toBe(0);
  });
});

describe('a refusal names its cause and changes nothing', () => {
  const startMerge = (repo: Repo) => {
    repo.mailsFor([['Side', { side: 'x\n' }]]);
    repo.git('merge', '--no-ff', '--no-commit', 'sent');
  };
  test.each([
    ['staged work', (repo) => (repo.write({ mine: 'x\n' }), repo.git('add', 'mine')), /mine/],
    ['an edit in the way', (repo) => repo.write({ 'a.txt': 'mine\n' }), /a\.txt/],
    ['a merge', startMerge, /merge/],
    ['a rebase', (repo) => repo.git('-c', 'sequence.editor=echo break >', 'rebase', '-i', 'HEAD'), /rebase/],
    [
      'no identity',
      (repo) => (repo.git('config', 'user.useConfigOnly', 'true'), delete repo.env.GIT_COMMITTER_EMAIL),
      /user\.email/,
    ],
  ])('%s', (_, arrange, cause) => {
    const { repo, mails } = withSeries();
    arrange(repo);
    const { head, index, status } = repo.state;
    const outcome = repo.patchdesk(['am'], mails);
    expect([outcome.status, outcome.stderr]).toEqual([128, expect.stringMatching(cause)]);
    expect(repo.state).toMatchObject({ head, index, status });
  });

  test('an ignored file is not overwritten', () => {
    const { repo, mails } = withSeries();
    repo.write({ '.git/info/exclude': 'new.txt\n', 'new.txt': 'precious\n' });
    expect(expectSameAsGit(repo, ['am'], mails).stderr).toContain('new.txt');
    expect(repo.read('new.txt')).toBe('precious\n');
  });

  test('no git, an old git, or no repository', () => {
    const { repo, mails } = withSeries();
    expect(new Repo(scratchFolder()).patchdesk(['am'], mails).stderr).toMatch(/not.* a git repository/);
    const bin = new Repo(scratchFolder());
    repo.env.PATH = bin.path;
    expect(repo.patchdesk(['am'], mails).stderr).toContain('git was not found');
    bin.write({ git: { executable: '#!/bin/sh\necho git version 2.30.1\n' } });
    expect(repo.patchdesk(['am'], mails).stderr).toMatch(/2\.30\.1[^]*2\.38/);
  });
});
