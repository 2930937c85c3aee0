// What `npm start` and `npm test` need before anything is installed, and so without a compiler.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
/** @type {typeof import('../package.json')} */
export const manifest = JSON.parse(fs.readFileSync(join(root, 'package.json'), 'utf8'));

const BUILD_INPUTS = [
  'src-main',
  'src-renderer',
  'shared',
  'assets',
  'package-lock.json',
  'scripts/build.js',
  'scripts/bundled-files.js',
  'scripts/code-cache.js',
  'scripts/completions.js',
  'scripts/manuals.js',
  'scripts/notices.js',
];

/**
 * Runs a program in the project's folder, and ends this one if that fails.
 * @param {string} program
 * @param {string[]} args
 */
export function run(program, args) {
  // On Windows npm is a batch file, which only a shell can start.
  const shell = process.platform === 'win32' && program === 'npm';
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: 'inherit', shell });
  if (error) console.error(`Could not run ${program}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * @param {string} path below the project's folder
 * @returns {number} when it, or anything in it, last changed; 0 if it is missing
 */
function lastChange(path) {
  const stat = fs.statSync(join(root, path), { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return stat?.mtimeMs ?? 0;
  return Math.max(
    stat.mtimeMs,
    ...fs.readdirSync(join(root, path)).map((name) => lastChange(join(path, name))),
  );
}

export function installIfNeeded() {
  if (lastChange('node_modules/.package-lock.json') >= lastChange('package-lock.json')) return;
  console.log('Installing dependencies…');
  run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error']);
}

export function buildIfNeeded() {
  if (lastChange('dist/cli.cjs') >= Math.max(...BUILD_INPUTS.map(lastChange))) return;
  console.log('Building…');
  run(process.execPath, ['scripts/build.js']);
}

/**
 * On Linux, on a display of its own, so that windows neither need one nor disturb the user's.
 * @param {string} program
 * @param {string[]} args
 */
export function runWithDisplay(program, args) {
  if (process.platform !== 'linux') run(program, args);
  else run('xvfb-run', ['--auto-servernum', '--server-args=-screen 0 1600x1000x24', program, ...args]);
}
