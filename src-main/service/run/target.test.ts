import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';

afterEach(() => vi.unstubAllEnvs());

test('an inherited GIT_DIR gets neither the sample nor the patches of another repository', async () => {
  const [inherited, chosen] = [Repo.create({ mine: '0\n' }), Repo.create({ a: '0\n' })];
  const mails = chosen.mailsFor([['One', { a: '1\n' }]]);
  const everything = () => [inherited.state, inherited.git('for-each-ref'), inherited.read('.git/config')];
  const before = everything();
  vi.stubEnv('GIT_DIR', join(inherited.path, '.git'));
  vi.stubEnv('GIT_INDEX_FILE', join(inherited.path, '.git/index'));
  const { ask, drop } = await openService(chosen);
  await ask('createSample');
  await ask('apply', { choice: (await drop(mails)).choice, commit: true });
  await expect(ask('openRepository', { path: scratchFolder() })).rejects.toThrow('not in a git repository');
  expect([everything(), chosen.subjects]).toEqual([before, ['One']]);
});

test("the branch's own config holds once the window has switched to it, as it does for git", async () => {
  const repo = Repo.create({ a: '0\n' });
  const mails = repo.mailsFor([['One', { a: 'trailing \n' }]]);
  repo.git('branch', 'strict');
  const own = '[apply]\nwhitespace = fix\n[i18n]\ncommitEncoding = ISO-8859-1\n';
  repo.git('config', 'includeIf.onbranch:strict.path', scratchFile('config', own));
  const oracle = repo.copy();
  oracle.git('switch', '--quiet', 'strict');
  oracle.must('git', ['am'], mails);
  const { ask, drop } = await openService(repo);
  await ask('apply', {
    choice: { ...(await drop(mails)).choice, target: { branch: 'strict' } },
    commit: true,
  });
  expect([repo.head, repo.read('a')]).toEqual([oracle.head, 'trailing\n']);
});
