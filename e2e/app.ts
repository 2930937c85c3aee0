/** Starts the real window for a test, and ends it afterwards. */
import { test as base, expect } from '@playwright/test';
import { isolatedEnvironment, removeScratch, scratchFolder } from '../test/sandbox';
import { App } from './window';

type Launch = (args?: string[], env?: Record<string, string | undefined>) => Promise<App>;

export const test = base.extend<{ launch: Launch }>({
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
