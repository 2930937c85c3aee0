/** A key in a hurry, or a setting that is missing, costs no work and makes no wrong commit. */
import { Repo, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';

test('a key that is meant for the next file does not touch the one that was just resolved', async ({
  launch,
}) => {
  test.skip(process.platform === 'win32', 'Windows has no signal that stalls a process');
  const both = (text: string) => ({
    'a.txt': numbered(9, { 5: `${text} a` }),
    'b.txt': numbered(9, { 5: `${text} b` }),
  });
  const repo = Repo.create(both('base'));
  const mailbox = scratchFile('series.mbox', repo.mailsFor([['Change both', both('patch')]]));
  repo.commit('Change both here', both('branch'));
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Apply 1 patch').click();
  await app.button('Take patch').click();
  await expect.poll(() => repo.read('a.txt')).toBe(both('patch')['a.txt']);
  await app.page.getByLabel('Result for a.txt').focus();
  await app.whileEngineStalls(() => app.press('Control+s', 'Alt+1', 'x'));
  await expect(app.page.getByLabel('Result for b.txt')).toBeAttached();
  await expect(app.button('Take main')).toBeEnabled();
  await app.button('Take main').click();
  await app.press('Control+s');
  await app.button('Continue').click();
  await expect(app.footer).toContainText('Applied 1 patch');
  expect([repo.read('a.txt'), repo.read('b.txt')]).toEqual([both('patch')['a.txt'], both('branch')['b.txt']]);
});

test('a comment that is begun while the next patch is on its way goes on that patch', async ({ launch }) => {
  test.skip(process.platform === 'win32', 'Windows has no signal that stalls a process');
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText('3 will apply');
  await app.whileEngineStalls(() => app.press('j', 'j', 'c'));
  await app.page.getByLabel('Your comment').fill('On the helper.');
  await expect(app.patch('3/3')).toContainText('1 draft');
  await expect(app.patches.filter({ hasText: 'draft' })).toHaveCount(1);
});

test('a sender that the list has rewritten is fixed once for all their patches, and Apply warns until then', async ({
  launch,
}) => {
  const { repo, mails } = cleanSeries();
  const rewritten = mails.replace(/^From: .*/gm, 'From: Zoe via dev <dev@lists.example.org>');
  const app = await launch(['--repo', repo.path, scratchFile('series.mbox', rewritten)]);
  await expect(app.footer).toContainText('3 will apply');
  await expect.soft(app.footer).toContainText('3 patches would be committed as by “Zoe via dev”');
  await app.button('Edit').click();
  await app.dialog.getByLabel('Author').fill('Zoë Author');
  await app.dialog.getByLabel('Address').fill('author@example.org');
  await app.button('Save').click();
  await expect(app.footer).not.toContainText('would be committed as');
  await app.button('Apply 3 patches').click();
  await expect(app.footer).toContainText('Applied 3 patches');
  expect(new Set(repo.git('log', '-3', '--format=%an <%ae>').split('\n'))).toEqual(
    new Set(['Zoë Author <author@example.org>']),
  );
  await app.end();

  const later = repo
    .mailsFor([['Add more', { more: 'more\n' }]])
    .replace(/^From: .*/m, 'From: Zoe via dev <dev@lists.example.org>');
  const again = await launch(['--repo', repo.path, scratchFile('later.mbox', later)]);
  await expect(again.page.getByRole('article')).toContainText('Zoë Author <author@example.org>');
  await again.button('Settings').click();
  await again.button('Forget that').click();
  await again.press('Escape');
  await expect(again.footer).toContainText('1 patch would be committed as by');
});

test('neither Esc nor other mail takes a typed message away', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const other = scratchFile('other.mbox', repo.mailsFor([['Something else', { else: 'else\n' }]]));
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Edit').click();
  await app.press('Escape');
  await expect(app.dialog).toBeHidden();
  await app.button('Edit').click();
  await app.dialog.getByLabel('Message').fill('A long and careful text.');
  await app.press('Escape');
  await expect(app.dialog.getByLabel('Message')).toHaveValue('A long and careful text.');
  await expect(app.dialog).toContainText('What you typed is not saved');
  await app.press('Escape');
  await expect(app.dialog.getByLabel('Message')).toBeFocused();
  await app.drop(other);
  await expect(app.page.locator('h1', { hasText: 'Something else' })).toBeVisible();
  await app.button('Save').click();
  await app.drop(mailbox);
  await expect(app.page.getByRole('article')).toContainText('A long and careful text.');
});

test('without an identity, a trailer asks for one in place', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  repo.git('config', 'user.useConfigOnly', 'true');
  const HOME = scratchFolder();
  const app = await launch(['--repo', repo.path, mailbox], {
    HOME,
    GIT_COMMITTER_NAME: undefined,
    GIT_COMMITTER_EMAIL: undefined,
  });
  await expect(app.file('src/main.c')).toBeVisible();
  await app.press('t');
  await app.dialog.getByLabel('Name').fill('New Maintainer');
  await app.dialog.getByLabel('Address').fill('no address');
  await app.press('Enter');
  await expect(app.dialog).toContainText('"no address" is no address');
  await app.dialog.getByLabel('Address').fill('new@example.org');
  await app.press('Enter');
  await expect(app.page.getByLabel('Reviewed-by: you')).toBeChecked();
  await app.button('Apply 3 patches').click();
  await expect(app.footer).toContainText('Applied 3 patches');
  expect(repo.git('log', '-1', '--format=%b', 'HEAD~2')).toContain(
    'Reviewed-by: New Maintainer <new@example.org>',
  );
  expect(repo.git('config', '--file', `${HOME}/.gitconfig`, 'user.email')).toBe('new@example.org');
});
