import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{src-main,src-renderer,shared,test}/**/*.test.ts'],
    setupFiles: ['test/setup.ts'],
    // Generous, since no test measures speed.
    testTimeout: 180_000,
    maxWorkers: '100%',
  },
});
