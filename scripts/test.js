// npm test [-- unit|e2e [arguments for that runner]]
import { buildIfNeeded, installIfNeeded, run } from './project.js';
import { requireSystemPackages } from './system-packages.js';
import { electronForTests } from './test-electron.js';

const [only, ...rest] = process.argv.slice(2);
if (only !== undefined && only !== 'unit' && only !== 'e2e') {
  console.error('usage: npm test [-- unit|e2e [<arguments for Vitest or Playwright>]]');
  process.exit(2);
}

installIfNeeded();
requireSystemPackages();
buildIfNeeded();

if (only !== 'e2e') run(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...rest]);
if (only !== 'unit') {
  process.env.PATCHDESK_TEST_ELECTRON ??= electronForTests();
  run(process.execPath, ['node_modules/@playwright/test/cli.js', 'test', ...rest]);
}
