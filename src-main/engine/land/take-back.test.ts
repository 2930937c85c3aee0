import { describe, expect, test } from 'vitest';
import { CLI, Repo, numbered, scratchFile } from '../../../test/sandbox';

/** The checkout writes `a` and `dir/new`, and then meets `trouble` at `z`, once. */
function troubled(trouble: string) {
  const repo = Repo.create({ a: numbered(9), gone: 'x\n', link: { link: 'a' }, z: 'z\n' });
  const mails = repo.mailsFor([
    ['One', { a: numbered(12), gone: null, 'dir/new': 'new\n', link: { link: 'z' }, z: 'zz\n' }],
  ]);
  repo.write({ '.git/info/attributes': 'z filter=trouble\n' });
  repo.git('config', 'filter.trouble.required', 'true');
  repo.git('config', 'filter.trouble.clean', 'cat');
  repo.git(
    'config',
    'filter.trouble.smudge',
    `test -e .git/struck && cat || { touch .git/struck; ${trouble}; }`,
  );
  const mailbox = scratchFile('m', mails);
  // In a process group of its own, whose number is also patchdesk's.
  const am = () =>
    repo.run('perl', ['-e', 'setpgrp; $ENV{US} = $$; exec @ARGV', process.execPath, CLI, 'am', mailbox]);
  return { repo, mailbox, before: repo.state, am };
}

const leftovers = (repo: Repo): string =>
  repo.must('find', ['.git', '-name', '*.lock', '-o', '-name', 'journal.json', '-o', '-name', 'landing'])
    .stdout;

test.each([
  ['a filter that fails', 'echo "the server lacks this object" >&2; exit 1', 128, /lacks this object/],
  ['a git that is killed', 'kill -9 $PPID', 128, /read-tree was ended by SIGKILL/],
  ['SIGHUP to the whole group', 'kill -HUP 0', null, /./],
  ['SIGTERM to patchdesk alone', 'kill -TERM $US; sleep 5; cat', null, /./],
])(
  'after %s the checkout is taken back at once, and git can apply the patch',
  (_, trouble, status, cause) => {
    const { repo, mailbox, before, am } = troubled(trouble);
    const outcome = am();
    if (status) expect(outcome).toMatchObject({ status, stderr: expect.stringMatching(cause) });
    else expect(outcome.status).not.toBe(0);
    expect([repo.state, leftovers(repo), repo.git('diff-files', '--name-only')]).toEqual([before, '', '']);
    expect(repo.git('am', mailbox)).toBe('Applying: One');
  },
);

describe('recovery after a kill', () => {
  test('needs no filter, since the old files are still there', () => {
    const { repo, before, am } = troubled('kill -9 0');
    am();
    repo.git('config', 'filter.trouble.smudge', 'false');
    expect(repo.patchdesk(['am', '--abort']).status).toBe(0);
    expect([repo.state, leftovers(repo)]).toEqual([before, '']);
  });

  test('leaves an edit that was made since, and keeps a file that may have been shortened', () => {
    const { repo, am } = troubled('kill -9 0');
    am();
    repo.write({ 'dir/new': 'mine\n', a: numbered(11) });
    const { stderr } = repo.patchdesk(['am', '--abort']);
    expect([repo.state.status, repo.read('dir/new')]).toEqual(['?? dir/', 'mine\n']);
    expect(`${repo.git('show', `${/refs\/patchdesk\/kept\/\S+/.exec(stderr)[0]}:a`)}\n`).toBe(numbered(11));
  });

  test.each([
    ['on another branch', ['switch', '--quiet', '-c', 'topic']],
    ['on the same branch', ['status']],
  ])('touches nothing that the user has committed since, %s', (_, move) => {
    const { repo, am } = troubled('kill -9 0');
    am();
    repo.write({ '.git/index.lock': null });
    repo.git(...move);
    repo.commit('Mine');
    const state = repo.state;
    expect(repo.patchdesk(['am', '--abort']).stderr).toContain('left as they are');
    expect([repo.state, leftovers(repo)]).toEqual([state, '']);
  });

  test('waits for a git that has outlived patchdesk', () => {
    const { repo, before, am } = troubled('kill -9 $US; sleep 2; cat');
    am();
    repo.patchdesk(['am', '--abort']);
    repo.must('sleep', ['2']);
    expect([repo.state, leftovers(repo)]).toEqual([before, '']);
  });

  test("names a ref's lock that is not provably ours, and leaves it", () => {
    const { repo, am } = troubled('cat');
    repo.hook('reference-transaction', 'rm "$0"; kill -9 0');
    am();
    const theirs = { '.git/refs/heads/main.lock': `${repo.head}\n` };
    repo.write(theirs);
    expect(repo.patchdesk(['am', '--abort']).stderr).toContain('refs/heads/main.lock was left');
    expect(repo.read('.git/refs/heads/main.lock')).toBe(theirs['.git/refs/heads/main.lock']);
  });

  test('works from a journal that has no record, as the first release wrote it', () => {
    const { repo, before, am } = troubled('kill -9 0');
    am();
    repo.write({ '.git/patchdesk/landing': null });
    repo.patchdesk(['am', '--abort']);
    expect([repo.state, leftovers(repo)]).toEqual([before, '']);
  });
});
