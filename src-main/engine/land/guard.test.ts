import { renameSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, numbered } from '../../../test/sandbox';
import { PATH, commitAs } from '../../../test/scenes';
import { openService } from '../../../test/service';

function changing(before: string, after: string, branch?: string) {
  const repo = Repo.create({ 'dir/other': 'other\n' });
  commitAs(repo, before, 'base');
  repo.git('switch', '--quiet', '-c', 'sent');
  commitAs(repo, after, 'patch');
  const mails = repo.formatPatch('main');
  repo.git('switch', '--quiet', 'main');
  if (branch) commitAs(repo, branch, 'branch');
  return { repo, mails };
}

const nestRepository = (repo: Repo) => {
  repo.git('init', '--quiet', PATH);
  repo.write({ [`${PATH}/notes`]: 'mine\n' });
};

const hidden = (flag: string) => (repo: Repo) => {
  repo.git('update-index', flag, PATH);
  repo.write({ [PATH]: 'mine\n' });
};

function linkFolder(repo: Repo): void {
  renameSync(join(repo.path, 'dir'), join(repo.path, 'moved'));
  repo.write({ dir: { link: 'moved' } });
}

const edit = (repo: Repo) => repo.write({ [PATH]: 'mine\n' });
const ignore = (repo: Repo) => repo.write({ '.git/info/exclude': '*.o\n', [`${PATH}/deep/my.o`]: 'mine\n' });

const everything = (repo: Repo): string =>
  repo.must('find', ['.', '-path', './.git', '-prune', '-o', '!', '-type', 'd', '-printf', '%p %y %s %T@\n'])
    .stdout;

describe('the forecast warns of it, and am refuses and touches nothing', () => {
  test.each([
    ['a submodule that becomes a link', ['submodule', 'link'], nestRepository, /holds a git repository/],
    [
      'a repository in a folder that becomes a file',
      ['folder', 'text'],
      nestRepository,
      /holds a git repository/,
    ],
    ['an ignored file in such a folder', ['folder', 'text'], ignore, /deep\/my\.o/],
    ['a folder that the user replaced with a link', ['text', 'text'], linkFolder, /symbolic link/],
    ['an edit where a deletion conflicts', ['text', 'none', 'text'], edit, /uncommitted/],
    ['an edit where binary files conflict', ['binary', 'binary', 'binary'], edit, /uncommitted/],
    ['an edit behind assume-unchanged', ['text', 'text'], hidden('--assume-unchanged'), /uncommitted/],
    ['an edit behind skip-worktree', ['text', 'none'], hidden('--skip-worktree'), /uncommitted/],
  ])('%s', async (_, kinds, work, cause) => {
    const { repo, mails } = changing(...kinds);
    work(repo);
    const before = [repo.head, everything(repo)];
    const { ask, drop } = await openService(repo);
    expect((await ask('forecast', (await drop(mails)).choice)).patches[0].obstacle.message).toMatch(cause);
    expect(repo.patchdesk(['am', '-3'], mails)).toMatchObject({
      status: 128,
      stderr: expect.stringMatching(cause),
    });
    expect(repo.patchdesk(['am', '--abort']).status).toBe(0);
    expect([repo.head, everything(repo)]).toEqual(before);
  });
});

test.each([
  ['moves', 'submodule'],
  ['is removed', 'none'],
])("a submodule's checkout stays when its pointer %s, as with git", (_, after) => {
  const { repo, mails } = changing('submodule', after);
  nestRepository(repo);
  expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
  expect(repo.read(`${PATH}/notes`)).toBe('mine\n');
});

test('Undo, Abort and a change of branch spare a repository that a file would replace', async () => {
  const { repo, mails } = changing('text', 'submodule');
  repo.git('branch', 'old');
  repo.patchdesk(['am'], mails);
  nestRepository(repo);
  expect(repo.patchdesk(['am', '--undo']).stderr).toContain('holds a git repository');

  const { ask, drop } = await openService(repo);
  const { choice } = await drop(Repo.create({ new: 'new\n' }).formatPatch('--root', 'HEAD'));
  await expect(
    ask('apply', { choice: { ...choice, target: { branch: 'old' } }, commit: true }),
  ).rejects.toThrow('holds a git repository');
  expect(repo.read(`${PATH}/notes`)).toBe('mine\n');

  const stopped = changing('text', 'submodule');
  stopped.repo.patchdesk(['am'], stopped.mails + stopped.mails);
  nestRepository(stopped.repo);
  expect(stopped.repo.patchdesk(['am', '--abort']).stderr).toContain('holds a git repository');
  expect(stopped.repo.read(`${PATH}/notes`)).toBe('mine\n');
});

test('a conflict outside the sparse cone is on disk, and gives the commit that a whole checkout gives', () => {
  const { repo, mails } = changing('text', 'text', 'text');
  const oracle = repo.copy();
  repo.git('sparse-checkout', 'set', 'elsewhere');
  repo.patchdesk(['am', '-3'], mails);
  oracle.run('git', ['am', '-3'], mails);
  expect(repo.read(PATH)).toBe(oracle.read(PATH));
  for (const each of [repo, oracle]) {
    each.write({ [PATH]: 'resolved\n' });
    each.git('add', '--sparse', PATH);
  }
  repo.patchdesk(['am', '--continue']);
  oracle.git('am', '--continue');
  expect(repo.head).toBe(oracle.head);
});

test('files that were only touched or converted are not in the way, and nothing is kept', () => {
  const repo = Repo.create({
    '.gitattributes': 'crlf eol=crlf\nloud filter=loud\n',
    crlf: numbered(3),
    loud: 'a\n',
    plain: '0\n',
  });
  const mails = repo.mailsFor([['Change', { crlf: numbered(4), loud: 'b\n', plain: '1\n' }]]);
  repo.git('config', 'filter.loud.smudge', 'tr a-z A-Z');
  repo.git('config', 'filter.loud.clean', 'tr A-Z a-z');
  repo.write({ crlf: null, loud: null });
  repo.git('checkout', '--', '.');
  repo.must('touch', ['-d', '2001-01-01', 'crlf', 'loud', 'plain']);
  expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
  expect([repo.read('loud'), repo.git('for-each-ref', 'refs/patchdesk')]).toEqual(['B\n', '']);
});

test('the folder in which the user stands stays when a patch empties it, as with git', () => {
  const repo = Repo.create({ 'dir/a': '0\n', b: '0\n' });
  const mails = repo.mailsFor([['Empty it', { dir: null }]]);
  const oracle = repo.copy();
  new Repo(join(oracle.path, 'dir')).must('git', ['am'], mails);
  new Repo(join(repo.path, 'dir')).patchdesk(['am'], mails);
  expect([repo.head, repo.has('dir')]).toEqual([oracle.head, oracle.has('dir')]);
});
