import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e',
  reporter: 'list',
  timeout: 120_000,
  expect: { timeout: 15_000 },
  // Windows on one display would take the focus from each other.
  workers: 1,
  forbidOnly: true,
});
