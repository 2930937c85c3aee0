import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';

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
