import { statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';

function withPatch(...initFlags: string[]) {
  const repo = Repo.create({ a: '0\n' }, ...initFlags);
  return { repo, mails: repo.mailsFor([['Größer', { a: '1\n' }]], '--thread') };
}

test("GIT_CONFIG does not hide the repository's config", () => {
  const { repo, mails } = withPatch();
  repo.git('config', 'am.messageId', 'true');
  repo.env.GIT_CONFIG = scratchFile('config', '');
  expectSameAsGit(repo, ['am'], mails);
  expect(repo.git('log', '-1')).toMatch(/Message-ID/i);
});

test("a signed commit in another encoding is git's", () => {
  const { repo, mails } = withPatch();
  // Such a key signs the same bytes in the same way each time.
  const key = join(scratchFolder(), 'key');
  repo.must('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  repo.git('config', 'gpg.format', 'ssh');
  repo.git('config', 'user.signingKey', key);
  repo.git('config', 'i18n.commitEncoding', 'ISO-8859-1');
  expect(expectSameAsGit(repo, ['am', '-S'], mails).status).toBe(0);
});

test('in a shared repository, all that a run leaves can be written by the group', () => {
  const { repo, mails } = withPatch('--shared=group');
  repo.patchdesk(['am'], mails);
  repo.patchdesk(['am'], mails);
  expect(repo.must('find', ['.git/patchdesk', '.git/rebase-apply', '!', '-perm', '-g+w']).stdout).toBe('');
  expect(statSync(join(repo.path, '.git/patchdesk')).mode).toBe(statSync(join(repo.path, '.git/refs')).mode);
});

test('a split index whose shared part expires at once outlives a failed landing and a good one', () => {
  const { repo, mails } = withPatch();
  for (const [key, value] of [
    ['core.splitIndex', 'true'],
    ['splitIndex.sharedIndexExpire', 'now'],
    ['splitIndex.maxPercentChange', '0'],
  ])
    repo.git('config', key, value);
  repo.git('update-index', '--split-index');
  const before = repo.state;
  repo.hook('reference-transaction', 'exit 1');
  expect([repo.patchdesk(['am'], mails).status, repo.state]).toEqual([128, before]);
  repo.write({ '.git/hooks': null });
  expect(expectSameAsGit(repo, ['am'], mails).status).toBe(0);
});

test('with reftable, a run stops, is aborted and undone, and a cherry-pick is seen', ({ skip }) => {
  if (new Repo(scratchFolder()).run('git', ['init', '--ref-format=reftable']).status !== 0)
    skip('needs git 2.45');
  const { repo, mails } = withPatch('--ref-format=reftable');
  const before = repo.state;
  expectSameAsGit(repo, ['am'], mails + mails);
  expectSameAsGit(repo, ['am', '--abort']);
  expectSameAsGit(repo, ['am'], mails);
  repo.patchdesk(['am', '--undo']);
  expect(repo.state).toEqual(before);
  repo.commit('The same', { a: '1\n' });
  repo.run('git', ['cherry-pick', 'sent']);
  expect(repo.patchdesk(['am'], mails).stderr).toContain('a cherry-pick is in progress');
});
