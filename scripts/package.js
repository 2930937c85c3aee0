// npm run package [-- [--out=<folder>] [--test-runtime=<electron>] [<arguments for electron-builder>]]
import { join, resolve } from 'node:path';
import { buildLinuxPackages } from './linux/packages.js';
import { buildIfNeeded, installIfNeeded, root, run } from './project.js';
import { testRuntimeArguments } from './test-package.js';

const OWN_FLAG = /^--(out|test-runtime)=/;
const words = process.argv.slice(2);
const forBuilder = words.filter((word) => !OWN_FLAG.test(word));

/** @param {string} flag */
function pathAfter(flag) {
  const path = words.find((word) => word.startsWith(flag))?.slice(flag.length);
  return path && resolve(process.env.INIT_CWD ?? '.', path);
}

const testRuntime = pathAfter('--test-runtime=');
const output = pathAfter('--out=') ?? join(root, testRuntime ? 'test-results/packages' : 'release');
const runtimeArguments = testRuntime ? testRuntimeArguments(testRuntime, output) : [];

installIfNeeded();
buildIfNeeded();
run(process.execPath, [
  'node_modules/electron-builder/cli.js',
  `-c.directories.output=${output}`,
  ...runtimeArguments,
  ...forBuilder,
]);
// With arguments, electron-builder may have built for another system.
if (process.platform === 'linux' && forBuilder.length === 0) buildLinuxPackages(output, Boolean(testRuntime));
