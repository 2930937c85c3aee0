/** What Electron adds around the page. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { PROJECT, isolatedEnvironment, scratchFile, scratchFolder, splitMails } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import { ELECTRON, IS_FALLBACK, SANDBOX_FLAGS } from './window';

test('the app starts for the first time with more files than one argument can name', async ({ launch }) => {
  const { repo, mails } = cleanSeries();
  const files = splitMails(mails).map((mail, index) => scratchFile(`${index}${'-'.repeat(240)}.eml`, mail));
  const data = join(scratchFolder(), 'not', 'there');
  const app = await launch(['--repo', repo.path, ...Array(200).fill(files).flat()], {
    PATCHDESK_DATA_DIR: data,
  });
  await expect(app.patches).toHaveCount(3);
  expect(existsSync(join(data, 'electron'))).toBe(true);
});

test('a menu acts on a click, but not on keys that the page has left alone', async ({ launch }) => {
  const app = await launch();
  const choose = (label: string, triggeredByAccelerator: boolean) =>
    app.electron.evaluate(
      (given, wanted) => {
        const { Menu } = process.mainModule?.require('electron') ?? given;
        const items = Menu.getApplicationMenu().items.flatMap(({ submenu }) => submenu.items);
        items.find(({ label }) => label === wanted.label).click(wanted);
      },
      { label, triggeredByAccelerator },
    );
  await choose('Export', true);
  await choose('Keyboard Shortcuts', false);
  await app.dialog.press('Escape');
  await expect(app.page.getByRole('tab', { name: 'Queue' })).toHaveAttribute('aria-selected', 'true');
});

test('a file dialog starts where it was left', async ({ launch }) => {
  const { mailbox } = cleanSeries();
  const app = await launch();
  await app.willPick(mailbox);
  await app.page.keyboard.press('Control+o');
  await expect(app.patches).toHaveCount(3);
  await app.page.keyboard.press('Control+o');
  await expect.poll(() => app.dialogStarts()).toEqual(['', dirname(mailbox)]);
});

test('starting the app while a closed window still waits for a hook shows a window', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  repo.hook('pre-applypatch', 'touch .git/reached; while test ! -e .git/go; do sleep 0.1; done');
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Apply 3 patches').click();
  await expect.poll(() => repo.has('.git/reached')).toBe(true);
  await app.page.close();

  const opened = app.electron.waitForEvent('window');
  const project = IS_FALLBACK ? [] : [PROJECT];
  spawn(ELECTRON, [...project, ...SANDBOX_FLAGS], { env: isolatedEnvironment(), stdio: 'ignore' });
  const second = await opened;
  await expect(second.getByRole('tab', { name: 'Review' })).toBeVisible();
  repo.write({ '.git/go': '' });
  await expect.poll(() => [repo.subjects.length, repo.state.isStopped]).toEqual([3, false]);
  await expect(second.getByRole('tab', { name: 'Review' })).toBeVisible();
  const exited = once(app.electron.process(), 'exit');
  await second.close();
  await exited;
});

test('at log-off a checkout that is under way is taken back, and the app ends', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const before = repo.state;
  repo.write({ '.git/info/attributes': '*.py filter=slow\n' });
  repo.git('config', 'filter.slow.smudge', 'touch .git/reached; exec sleep 20 2>&-');
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Apply 3 patches').click();
  await expect.poll(() => repo.has('.git/reached')).toBe(true);
  const exited = once(app.electron.process(), 'exit');
  // Only Windows sends this.
  await app.electron.evaluate((given) => {
    const { BrowserWindow } = process.mainModule?.require('electron') ?? given;
    setImmediate(() => BrowserWindow.getAllWindows()[0].emit('session-end'));
  });
  await exited;
  expect([repo.state, repo.has('.git/index.lock')]).toEqual([before, false]);
});
