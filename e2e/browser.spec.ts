import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from '@playwright/test';
import { PROJECT, isolatedEnvironment, removeScratch } from '../test/sandbox';
import { expect, test } from './app';
import { Window } from './window';
import { cleanSeries } from './fixtures';

test.afterEach(removeScratch);

test('with no display, npm start serves the same app to a browser', async () => {
  const { repo, mailbox } = cleanSeries();
  const server = spawn('npm', ['start', '--silent', '--prefix', PROJECT, '--', '--repo', 'project'], {
    cwd: dirname(repo.path),
    env: { ...isolatedEnvironment(), DISPLAY: '', WAYLAND_DISPLAY: '' },
    detached: true,
  });
  const browser = await chromium.launch({
    executablePath: execFileSync('which', ['chromium']).toString().trim(),
  });
  try {
    const [[reason], [announcement]] = await Promise.all(
      [server.stderr, server.stdout].map((input) => once(createInterface({ input }), 'line')),
    );
    expect(reason).toContain('There is no display');
    const app = new Window(await browser.newPage());
    await app.page.goto(/http:\S+/.exec(announcement)[0]);
    await expect(app.page.getByText('Applying to project')).toBeVisible();
    await app.drop(mailbox);
    await expect(app.file('src/main.c')).toContainText('int first;');
    await app.button('Apply 3 patches').click();
    await expect(app.footer).toContainText('Applied 3 patches to main');
    expect(repo.subjects).toHaveLength(3);

    process.kill(-server.pid, 'SIGINT');
    await expect(app.page.getByText('patchdesk is not reachable')).toBeVisible();
  } finally {
    await browser.close();
    if (server.exitCode === null && server.signalCode === null) process.kill(-server.pid, 'SIGKILL');
  }
});
