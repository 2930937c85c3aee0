import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { CLI, PROJECT, isolatedEnvironment, removeScratch, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { Window } from './window';

const manifest = JSON.parse(readFileSync(join(PROJECT, 'package.json'), 'utf8'));
const gitVersion = execFileSync('git', ['version']).toString().trim().replace('git version ', '');
const OURS_AND_GITS = `patchdesk: ${manifest.version}\ngit: ${gitVersion}\n`;

test.afterEach(removeScratch);

test('Help opens About, which copies the versions and shows each notice', async ({ launch }) => {
  const app = await launch();
  const electron = await app.electron.evaluate((given) => {
    const { Menu } = process.mainModule?.require('electron') ?? given;
    const help = Menu.getApplicationMenu().items.find(({ role }) => role === 'help');
    help.submenu.items.find(({ label }) => label === 'About patchdesk').click({});
    return process.versions.electron;
  });
  await app.button('Copy for a bug report').click();
  await expect.poll(() => app.clipboard()).toContain(`${OURS_AND_GITS}Electron: ${electron}`);
  expect((await app.clipboard()).includes('not a release')).toBe(
    electron !== manifest.optionalDependencies.electron,
  );

  await app.dialog.getByText('@fontsource-variable/inter').click();
  await expect(app.dialog.getByText('The Inter Project Authors')).toBeVisible();
  await app.expectAccessible();
});

test('About opens without git, and says so', async ({ launch }) => {
  const app = await launch([], { PATH: scratchFolder() });
  await app.command('About patchdesk');
  await expect(app.dialog.getByRole('definition').nth(1)).toHaveText('git was not found');
});

test('in a browser, the palette opens About', async () => {
  const server = spawn(process.execPath, [CLI, 'serve'], {
    cwd: scratchFolder(),
    env: isolatedEnvironment(),
  });
  const [exited, announced] = [once(server, 'exit'), once(createInterface({ input: server.stdout }), 'line')];
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
  });
  try {
    const app = new Window(await browser.newPage({ permissions: ['clipboard-read', 'clipboard-write'] }));
    await app.page.goto(/http:\S+/.exec((await announced)[0])[0]);
    await expect(app.tab('Queue')).toBeVisible();
    await app.command('About patchdesk');
    await expect(app.dialog.getByText(/^SQLite 3\./)).toBeVisible();
    await app.button('Copy for a bug report').click();
    await expect
      .poll(() => app.page.evaluate(() => navigator.clipboard.readText()))
      .toContain(`${OURS_AND_GITS}Electron: none`);
  } finally {
    await browser.close();
    server.kill();
    await exited;
  }
});
