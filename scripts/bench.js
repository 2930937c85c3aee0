import { buildIfNeeded, installIfNeeded, root, run, runWithDisplay } from './project.js';
import { electronForTests } from './test-electron.js';

installIfNeeded();
buildIfNeeded();
const { build } = await import('esbuild');
const outfile = 'test-results/bench.mjs';
await build({
  absWorkingDir: root,
  entryPoints: ['bench/main.ts'],
  outfile,
  bundle: true,
  platform: 'node',
  format: 'esm',
  packages: 'external',
});

const args = process.argv.slice(2);
const wantsWindow =
  !args.some((word) => word.startsWith('--only') || word === '--help') || args.join().includes('window');
if (wantsWindow) process.env.PATCHDESK_TEST_ELECTRON ??= electronForTests();
(wantsWindow ? runWithDisplay : run)(process.execPath, [outfile, ...args]);
