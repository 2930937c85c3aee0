/** What Electron adds around the page. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFile, scratchFolder, splitMails } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';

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
  await expect(app.page.getByRole('tab', { name: 'Review' })).toHaveAttribute('aria-selected', 'true');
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
