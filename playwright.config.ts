import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e',
  reporter: 'list',
  timeout: 180_000,
  expect: { timeout: 30_000 },
  fullyParallel: true,
  // Only on Linux does each worker get a display of its own.
  workers: process.platform === 'linux' ? 2 : 1,
  forbidOnly: true,
});
