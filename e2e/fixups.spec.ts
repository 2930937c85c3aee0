import { Repo, numbered, scratchFile } from '../test/sandbox';
import { expect, test } from './app';

function series() {
  const repo = Repo.create({ 'code.txt': numbered(30) });
  const mails = repo.mailsFor([
    [
      'Add a greeting\n\nSigned-off-by: Zoë Author <author@example.org>',
      { 'code.txt': numbered(30, { 5: 'helo' }) },
    ],
    ['Add a farewell', { 'code.txt': numbered(30, { 5: 'helo', 7: 'bye' }) }],
  ]);
  repo.forgetSent();
  return { repo, mailbox: scratchFile('series.mbox', mails) };
}

async function mendTheTypo(app) {
  await expect(app.footer).toContainText('2 will apply');
  await app.press('f');
  await expect(app.page.locator('.fixing').getByLabel('code.txt, after')).toBeFocused();
  await app.press('End', 'Backspace');
  await app.page.keyboard.type('lo, j');
}

test('a typo is fixed up, the later patch follows, and the author stays the author', async ({ launch }) => {
  const { repo, mailbox } = series();
  const app = await launch(['--repo', repo.path, mailbox]);
  await mendTheTypo(app);
  await expect(app.patch('2/2')).toContainText('Applies by three-way merge');
  await app.press('Escape');
  await expect(app.page.getByLabel('Your fix-up of code.txt').locator('.view-lines').last()).toContainText(
    'hello, j',
  );
  await app.page.getByLabel('What you changed').fill('mend a typo');
  await app.page.getByLabel('Sign off').check();
  await app.expectAccessible();
  await app.end();

  const again = await launch(['--repo', repo.path, mailbox]);
  await expect(again.patch('1/2')).toContainText('fixed up');
  await again.button('Apply 2 patches').click();
  await expect(again.footer).toContainText('Applied 2 patches');
  expect(repo.read('code.txt')).toBe(numbered(30, { 5: 'hello, j', 7: 'bye' }));
  expect(repo.git('log', '-1', '--format=%an%n%b', 'HEAD~').trim().split('\n')).toEqual([
    'Zoë Author',
    'Signed-off-by: Zoë Author <author@example.org>',
    '[Test Maintainer: mend a typo]',
    'Signed-off-by: Test Maintainer <maintainer@example.org>',
  ]);
});

test('a fix-up goes into the reply instead, as a diff that git applies on the patch', async ({ launch }) => {
  const { repo, mailbox } = series();
  const app = await launch(['--repo', repo.path, mailbox]);
  await mendTheTypo(app);
  await app.button('Done').click();
  await app.button('Suggest it in the reply instead').click();
  await expect(app.patch('1/2')).not.toContainText('fixed up');
  await app.button('Reply…').click();
  const body = app.dialog.locator('textarea').last();
  await expect(body).toHaveValue(/> \+helo\n\nHow about this\?/);
  const reply = await body.inputValue();
  await app.press('Escape');
  await app.button('Apply 2 patches').click();
  await expect(app.footer).toContainText('Applied 2 patches');
  repo.git('checkout', '--quiet', 'HEAD~');
  repo.must('git', ['apply'], reply);
  expect(repo.read('code.txt')).toBe(numbered(30, { 5: 'hello, j' }));
});
