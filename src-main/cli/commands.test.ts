import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { version } from '../../package.json';
import { mail, newFileDiff } from '../../test/mails';
import { expectSameAsGit } from '../../test/oracle';
import { CLI, Repo, numbered, scratchFile, scratchFolder } from '../../test/sandbox';

test('--version, --help and a wrong flag', () => {
  const nowhere = new Repo(scratchFolder());
  expect(nowhere.patchdesk(['--version']).stdout).toBe(`patchdesk ${version}\n`);
  for (const command of ['am', 'apply', 'format-patch', 'inspect', 'mailinfo', 'mailsplit', 'serve']) {
    expect(nowhere.patchdesk(['--help']).stdout).toContain(`\n    ${command} `);
    expect(nowhere.patchdesk([command, '--help']).stdout).toContain(`usage: patchdesk ${command}`);
  }
  expect(nowhere.patchdesk(['am', '--frobnicate'])).toMatchObject({
    status: 129,
    stderr: expect.stringContaining('frobnicate'),
  });
});

test('the bundle needs nothing beside it', () => {
  const repo = Repo.create({ a: '0\n' });
  repo.must(
    process.execPath,
    [scratchFile('cli.cjs', readFileSync(CLI)), 'am'],
    repo.mailsFor([['One', { a: '1\n' }]]),
  );
  expect(repo.subjects).toEqual(['One']);
});

test("git's own mail commands are never run", () => {
  const repo = Repo.create({ a: numbered(9) });
  const mailbox = scratchFile('m', repo.mailsFor([['One', { a: numbered(9, { 2: 'two' }) }]]));
  repo.commit('Drift', { a: numbered(9, { 5: 'five' }) });
  repo.env.GIT_TRACE = join(scratchFolder(), 'trace');
  for (const args of [
    ['inspect', mailbox],
    ['apply', '--check', mailbox],
    ['am', '-3', mailbox],
    ['format-patch', '--stdout', '-1'],
  ])
    repo.patchdesk(args);
  const trace = readFileSync(repo.env.GIT_TRACE, 'utf8');
  expect(trace).toContain('git merge-tree');
  expect(trace).not.toMatch(/git (am|apply|mailinfo|mailsplit|format-patch)\b/);
});

describe('apply', () => {
  function withDiff(...flags: string[]) {
    const repo = Repo.create({ a: numbered(20), 'dir/b': numbered(5), c: 'c\n' });
    repo.mailsFor([
      [
        'All',
        {
          a: numbered(20, { 3: 'x', 18: 'y ' }),
          'dir/b': null,
          'dir/d': numbered(5),
          c: { executable: 'c\n' },
          n: 'n\n',
        },
      ],
    ]);
    return { repo, diff: repo.must('git', ['diff', ...flags, 'main', 'sent']).stdout };
  }

  test.each([
    '-v',
    '--check',
    '--stat',
    '--numstat',
    '--summary',
    '--index',
    '--cached',
    '-3',
    '--recount',
    '-R',
    '--whitespace=fix',
    '--stat --apply',
  ])('%s does what git does', (flags) => {
    const { repo, diff } = withDiff();
    const { oracle } = expectSameAsGit(repo, ['apply', ...flags.split(' ')], diff);
    expect(repo.read('a')).toBe(oracle.read('a'));
  });

  test('--unidiff-zero', () => {
    const { repo, diff } = withDiff('-U0');
    expect(expectSameAsGit(repo, ['apply', '--index', '--unidiff-zero'], diff).status).toBe(0);
  });

  test('a traditional diff, whose -p is guessed', () => {
    const repo = Repo.create({ a: '1\n' });
    expectSameAsGit(
      repo,
      ['apply', '--index'],
      '--- a.orig\t2020-01-01 00:00:00\n+++ a\t2020-01-01 00:00:01\n@@ -1 +1 @@\n-1\n+2\n',
    );
    expect(repo.read('a')).toBe('2\n');
  });
});

const DIFF = `---\n${newFileDiff('n', 'x')}`;
const MAILS = {
  'encoded and folded headers': mail(
    {
      From: '=?iso-8859-1?Q?J=F6rg?= <j@example.org>',
      Subject: 'Re: [PATCH 1/2] [x]\n =?utf-8?B?w7w=?=\n =?utf-8?q?_b?=',
    },
    DIFF,
  ),
  'headers in the body': mail(
    { Subject: 'Outer' },
    `From: In <in@example.org>\nDate: 1 Jan 2001 00:00 +0000\nSubject: Inner\n  goes on\n\nText\n${DIFF}`,
  ),
  'a legacy charset': mail(
    {
      Subject: 'x',
      'Content-Type': 'text/plain; charset=koi8-r',
      'Content-Transfer-Encoding': 'quoted-printable',
    },
    `=F0=D2=C9\n${DIFF}`,
  ),
  'a comment as the name': mail(
    { From: 'j@example.org (J. Doe)', Subject: 'x', 'Message-ID': '<1@example.org>' },
    `Hi\n-- >8 --\nText\n${DIFF}`,
  ),
  parts: mail(
    { Subject: 'x', 'Content-Type': 'multipart/mixed; boundary="b"' },
    `--b\n\nText\n--b\nContent-Type: text/x-patch\n\n${DIFF}--b--`,
  ),
};

test.each(Object.keys(MAILS))('mailinfo reads %s as git does', (kind) => {
  const here = new Repo(scratchFolder());
  for (const flags of [[], ['-k'], ['-b', '-m', '--scissors']]) {
    const read = (...program: string[]) => [
      here.must(program[0], [...program.slice(1), 'mailinfo', ...flags, 'msg', 'patch'], MAILS[kind]).stdout,
      here.read('msg'),
      here.read('patch'),
    ];
    expect(read(process.execPath, CLI)).toEqual(read('git'));
  }
});

test('mailsplit splits as git does', () => {
  const mailbox = scratchFile(
    'm',
    Object.values(MAILS).join('') + mail({ Subject: 'x' }, 'From me\r\n>From you\r'),
  );
  const split = (program: string, ...args: string[]) => {
    const here = new Repo(scratchFolder());
    const { stdout } = here.must(program, [...args, 'mailsplit', '-o.', '-d3', '-f5', '--mboxrd', mailbox]);
    return [stdout, ...readdirSync(here.path).map((name) => name + here.read(name))];
  };
  expect(split(process.execPath, CLI)).toEqual(split('git'));
});
