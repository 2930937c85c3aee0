/** A part of the app dies, and the user chooses to start it again. */
import { rmSync } from 'node:fs';
import { expect, test } from './app';
import { cleanSeries, conflictingSeries, stopAtConflict } from './fixtures';
import type { App } from './window';

test.skip(process.platform === 'win32', 'Windows has no signal that stalls a process');

/** Nothing that `edit` does can reach the disk, since the engine is stalled meanwhile and then killed. */
async function loseEngineDuring(app: App, edit: () => Promise<void>): Promise<void> {
  await app.electron.evaluate((given) => {
    (process.mainModule?.require('electron') ?? given).dialog.showMessageBoxSync = () => 0;
  });
  const engine = await app.whileEngineStalls(edit, true);
  const reloaded = app.page.waitForEvent('load');
  process.kill(engine, 'SIGKILL');
  await reloaded;
}

test('a tick and a comment outlive an engine that dies before it saves them', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText('3 will apply');
  await expect(app.page.getByText('The reason is plain.')).toBeVisible();
  await loseEngineDuring(app, async () => {
    await app.patch('2/3').locator('.tick').click();
    await app.page.getByText('The reason is plain.').hover();
    await app.button('Comment on line 1 of the message').click();
    await app.page.getByLabel('Your comment').pressSequentially('Not to me.');
  });
  await expect(app.page.getByLabel('Your comment')).toHaveValue('Not to me.');
  expect(repo.run('grep', ['-r', 'Not to me\\.', '.git/patchdesk']).status).toBe(0);
  await app.button('Apply 2 patches').click();
  await expect(app.footer).toContainText('Applied 2 patches');
  expect(repo.git('log', '-2', '--format=%s')).toBe('tools: add a helper\nmain: change both ends');
});

test('so does an edit to a conflict', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await app.page.getByLabel('Result for code.txt').focus();
  await app.page.keyboard.press('Control+Home');
  await loseEngineDuring(app, () => app.page.keyboard.type('typed '));
  await expect(app.page.getByText('Conflict 1 of 2')).toBeVisible();
  expect(repo.read('code.txt')).toMatch(/^typed line 1\n/);
  await expect(app.problem).toBeHidden();
});

test('so does the export form, in the repository that the user has moved on to', async ({ launch }) => {
  const { repo: first, mailbox } = cleanSeries();
  const { repo: second } = conflictingSeries();
  second.git('switch', '-c', 'topic');
  second.commit('Add a note', { note: 'text\n' });
  const app = await launch(['--repo', first.path, mailbox]);
  await expect(app.footer).toContainText('3 will apply');
  rmSync(mailbox);
  await app.willPick(second.path);
  await app.page.keyboard.press('Control+Shift+o');
  await expect(app.page.locator('header').first()).toContainText('topic');
  await app.page.getByRole('tab', { name: 'Export' }).click();
  await expect(app.button('Export 1 patch')).toBeEnabled();
  const to = app.page.getByLabel('To', { exact: true });
  await loseEngineDuring(app, () => to.pressSequentially('list@example.org'));
  await app.page.getByRole('tab', { name: 'Export' }).click();
  await expect(app.page.getByRole('listbox', { name: 'Commits' })).toContainText('Add a note');
  await expect(to).toHaveValue('list@example.org');
  await app.page.getByRole('tab', { name: 'Review' }).click();
  await expect(app.patches).toHaveCount(3);
  await expect(app.problem).toBeHidden();
});

test('a page that crashes comes back with the review', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.patch('2/3').locator('.tick').click();
  await expect.poll(() => repo.run('grep', ['-r', 'tickedfalse', '.git/patchdesk']).status).toBe(0);
  // Playwright gives a crashed page up, so the new one is read through Electron.
  await app.electron.evaluate(async (given) => {
    const { BrowserWindow, dialog } = process.mainModule?.require('electron') ?? given;
    const [{ webContents }] = BrowserWindow.getAllWindows();
    dialog.showMessageBoxSync = () => 0;
    const reloaded = new Promise((resolve) => webContents.once('did-finish-load', resolve));
    process.kill(webContents.getOSProcessId(), 'SIGKILL');
    await reloaded;
  });
  const shownText = () =>
    app.electron.evaluate((given) => {
      const { BrowserWindow } = process.mainModule?.require('electron') ?? given;
      return BrowserWindow.getAllWindows()[0].webContents.executeJavaScript('document.body.innerText');
    });
  await expect.poll(shownText).toContain('Apply 2 patches');
});
