import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { CLI, Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';

const HOOKS = ['applypatch-msg', 'pre-applypatch', 'post-applypatch'];

function withSeries() {
  const repo = Repo.create({ a: '0\n' });
  return {
    repo,
    mails: repo.mailsFor([
      ['One', { a: '1\n' }],
      ['Two', { a: '2\n' }],
    ]),
  };
}

test.each([[[]], [['--no-verify']]])("hooks see what git's would, in git's order: %j", (flags) => {
  const { repo, mails } = withSeries();
  const script =
    'echo "${0##*/} $(cat a) $(git log -1 --format=%s) $(git diff --cached --name-only)" >>.git/log';
  for (const name of HOOKS)
    repo.write({
      [`.git/own/${name}`]: { executable: `#!/bin/sh\n${script}\ntest -z "$1" || echo Hooked >>"$1"\n` },
    });
  repo.git('config', 'core.hooksPath', '.git/own');
  const oracle = repo.copy();
  // Before 2.40, git has no --no-verify.
  if (flags.length > 0) oracle.write({ '.git/own/applypatch-msg': null, '.git/own/pre-applypatch': null });
  oracle.must('git', ['am'], mails);
  repo.patchdesk(['am', ...flags], mails);
  expect([repo.head, repo.read('.git/log')]).toEqual([oracle.head, oracle.read('.git/log')]);
});

test.each(HOOKS)('a failing %s hook leaves what it leaves with git', (name) => {
  const { repo, mails } = withSeries();
  repo.hook(name, 'echo "not today" >&2; exit 1');
  expect(expectSameAsGit(repo, ['am'], mails).stderr).toContain('not today');
});

test('-i asks about each patch', () => {
  const repo = Repo.create({ a: '0\n' });
  const mailbox = scratchFile(
    'm',
    repo.mailsFor([
      ['One', { one: '1\n' }],
      ['Two', { two: '2\n' }],
    ]),
  );
  repo.patchdesk(['am', '-i', mailbox], 'n\ny\n');
  expect(repo.subjects).toEqual(['Two']);
});

test('commits are signed with a real key', () => {
  const { repo, mails } = withSeries();
  repo.env.GNUPGHOME = scratchFolder();
  try {
    repo.must('gpg', [
      '--batch',
      '--passphrase=',
      '--quick-gen-key',
      'Test Maintainer <maintainer@example.org>',
      'ed25519',
    ]);
    repo.git('config', 'commit.gpgSign', 'true');
    const unsigned = repo.copy();
    repo.patchdesk(['am'], mails);
    unsigned.patchdesk(['am', '--no-gpg-sign'], mails);
    expect([repo, unsigned].map((each) => each.git('log', '-2', '--format=%G?'))).toEqual(['G\nG', 'N\nN']);
  } finally {
    repo.run('gpgconf', ['--kill', 'all']);
  }
});

function withThree() {
  const repo = Repo.create({ a: '0\n', other: '0\n' });
  const mails = repo.mailsFor(['One', 'Two', 'Three'].map((name) => [name, { [name]: 'WORD\n' }]));
  return { repo, mails };
}

test("each hook finds git's state folder as git has it", () => {
  const { repo, mails } = withThree();
  const files = 'next last abort-safety final-commit author-script patch msg info';
  for (const name of HOOKS)
    repo.hook(
      name,
      `{ git rev-parse ORIG_HEAD HEAD; cd .git/rebase-apply; tail -n +1 ${files}; } >>.git/log 2>&1`,
    );
  const { oracle } = expectSameAsGit(repo, ['am'], mails);
  expect(repo.read('.git/log')).toBe(oracle.read('.git/log'));
});

test.each([
  ['applypatch-msg', 'sed -i s/WORD/hooked/ .git/rebase-apply/patch'],
  ['applypatch-msg', 'sed -i s/WORD/hooked/ .git/rebase-apply/0003'],
  ['applypatch-msg', 'sed -i s/Author/Hooked/ .git/rebase-apply/author-script'],
  ['applypatch-msg', 'sed -i s/WORD/hooked/ .git/rebase-apply/patch; exit 1'],
  ['pre-applypatch', 'echo Hooked >>.git/rebase-apply/final-commit'],
  ['pre-applypatch', 'echo more >>other; git add other'],
  ['pre-applypatch', 'git commit -qm "By the hook"'],
  ['post-applypatch', 'rm -f .git/rebase-apply/0002'],
  ['post-applypatch', 'git commit -q --amend -m "$(git log -1 --format=%s), amended"'],
  ['post-applypatch', 'echo more >>other; git add other'],
])('%s has the effect that it has with git: %s', (name, script) => {
  const { repo, mails } = withThree();
  repo.hook(name, script);
  expectSameAsGit(repo, ['am'], mails);
});

test('a job that a hook leaves in the background is not waited for, by the terminal or the window', async () => {
  const { repo, mails } = withSeries();
  // It ends when the test lets it.
  repo.hook('post-applypatch', '(while test -e .git/hold; do sleep 0.1; done) &');
  repo.write({ '.git/hold': '' });
  const second = repo.copy();
  try {
    repo.must('sh', ['-c', '"$@" >/dev/null 2>&1', 'sh', process.execPath, CLI, 'am'], mails);
    const { ask, drop } = await openService(second);
    await ask('apply', { choice: (await drop(mails)).choice, commit: true });
    expect([repo.subjects, second.head]).toEqual([['One', 'Two'], repo.head]);
  } finally {
    for (const each of [repo, second]) each.write({ '.git/hold': null });
  }
});
