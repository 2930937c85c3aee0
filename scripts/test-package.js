// Packages the app on an Electron that is already here, for tests. It may be one that gets no security fixes.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { root } from './project.js';

export const TEST_ONLY_WARNING =
  'NOT A RELEASE. Built for tests, on an Electron that may get no security fixes.';
const FIRST_WITH_FILE_PROTOCOL_FUSE = 29;

/**
 * @param {string} electron the executable
 * @param {string} output
 * @returns {string[]} for electron-builder
 */
export function testRuntimeArguments(electron, output) {
  if ((output + sep).startsWith(join(root, 'release', sep))) {
    console.error('A package on a test runtime does not go into release/.');
    process.exit(2);
  }
  const version = execFileSync(electron, ['-p', 'process.versions.electron'], {
    env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
    encoding: 'utf8',
  }).trim();
  const work = fs.mkdtempSync(join(tmpdir(), 'patchdesk-package-'));
  process.on('exit', () => fs.rmSync(work, { recursive: true, force: true }));

  const runtime = join(work, 'electron');
  // The fallback has a link to this checkout there.
  fs.cpSync(dirname(electron), runtime, {
    recursive: true,
    filter: (path) => !path.endsWith('resources/app'),
  });
  fs.writeFileSync(join(runtime, 'NOT-A-RELEASE.txt'), `${TEST_ONLY_WARNING}\n`);

  const config = fs.readFileSync(join(root, 'electron-builder.yml'), 'utf8');
  const lacksFuse = parseInt(version, 10) < FIRST_WITH_FILE_PROTOCOL_FUSE;
  fs.writeFileSync(
    join(work, 'builder.yml'),
    lacksFuse ? config.replace(/.*grantFileProtocol.*\n/, '') : config,
  );
  return [
    `--config=${join(work, 'builder.yml')}`,
    `-c.electronDist=${runtime}`,
    `-c.electronVersion=${version}`,
    '-c.extraMetadata.purpose=test-only',
    '-c.artifactName=patchdesk-test-only-${arch}.${ext}',
  ];
}
