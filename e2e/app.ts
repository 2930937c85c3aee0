/** Starts the real window for a test, and ends it afterwards. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { test as base, expect } from '@playwright/test';
import { isolatedEnvironment, removeScratch, scratchFolder } from '../test/sandbox';
import { App } from './window';

type Launch = (args?: string[], env?: Record<string, string | undefined>) => Promise<App>;

export const test = base.extend<{ launch: Launch }, { display: void }>({
  // Windows on one display would share the focus and the clipboard.
  display: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures from this pattern
    async ({}, use) => {
      if (process.platform !== 'linux') return use();
      const server = spawn('Xvfb', [
        '-displayfd',
        '1',
        '-screen',
        '0',
        '1600x1000x24',
        '-nolisten',
        'tcp',
        '-noreset',
      ]);
      process.env.DISPLAY = `:${parseInt(String(await once(server.stdout, 'data')))}`;
      delete process.env.WAYLAND_DISPLAY;
      await use();
      server.kill();
    },
    { scope: 'worker', auto: true },
  ],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the fixtures from this pattern
  launch: async ({}, use, info) => {
    const apps: App[] = [];
    await use(async (args = [], env = {}) => {
      const app = await App.start(args, { ...isolatedEnvironment(), TMPDIR: scratchFolder(), ...env });
      apps.push(app);
      return app;
    });
    for (const app of apps) {
      if (info.status !== 'passed' && !app.page.isClosed())
        await app.page.screenshot({ path: info.outputPath('failed.png') });
      await app.end();
    }
    removeScratch();
    expect(apps.flatMap(({ errors }) => errors)).toEqual([]);
  },
});

export { expect };
