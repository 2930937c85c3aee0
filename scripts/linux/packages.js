// The tarball and the .deb, by tar and dpkg-deb: electron-builder would download tools for them.
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { manifest } from '../project.js';
import { TEST_ONLY_WARNING } from '../test-package.js';
import { layOutPrefix } from './prefix.js';

const RELEASE = {
  name: 'patchdesk',
  version: manifest.version,
  title: 'patchdesk',
  summary: manifest.description,
  gzip: 'gzip -9',
  debCompression: ['-Zxz'],
  preinst: '',
};

const TEST_ONLY = {
  name: 'patchdesk-test-only',
  version: `${manifest.version}~not.a.release`,
  title: 'patchdesk (test only, not a release)',
  summary: TEST_ONLY_WARNING,
  gzip: 'gzip -1',
  debCompression: ['-Znone'],
  preinst: `#!/bin/sh
[ -z "$DPKG_ROOT" ] || exit 0
echo "${TEST_ONLY_WARNING} It installs only with dpkg --root." >&2
exit 1
`,
};

/** git, and Electron's libraries that GTK does not bring. */
const DEPENDS = [
  'git (>= 1:2.38)',
  'libgtk-3-0t64 | libgtk-3-0',
  'libasound2t64 | libasound2',
  'libgbm1',
  'libnss3',
  'libudev1',
  'xdg-utils',
];

/** @param {string} program @param {string[]} args */
const outputOf = (program, ...args) => execFileSync(program, args, { encoding: 'utf8' }).trim();

/** @param {typeof RELEASE} edition @param {string} tree holds usr/ @param {string} output */
function buildTarball({ name, version, gzip }, tree, output) {
  const top = `${name}-${version}-linux-${process.arch}`;
  const file = join(output, `${top}.tar.gz`);
  const flags = ['--owner=0', '--group=0', '--sort=name', `--transform=s,^usr,${top},`];
  execFileSync('tar', ['-cf', file, '-I', gzip, ...flags, '-C', tree, 'usr']);
  return file;
}

/** @param {typeof RELEASE} edition @param {string} tree holds usr/ @param {string} output */
function buildDeb({ name, version, summary, debCompression, preinst }, tree, output) {
  const architecture = outputOf('dpkg', '--print-architecture');
  const fields = {
    Package: name,
    Version: version,
    Architecture: architecture,
    Maintainer: manifest.author,
    'Installed-Size': parseInt(outputOf('du', '-sk', tree), 10),
    Depends: DEPENDS.join(', '),
    Recommends: `nodejs (${manifest.engines.node.replace('>=', '>= ')})`,
    Section: 'vcs',
    Priority: 'optional',
    Description: `${summary}\n The window needs no Node. The commands, such as "patchdesk am", do.`,
  };
  const control = join(tree, 'DEBIAN');
  fs.mkdirSync(control);
  const lines = Object.entries(fields).map(([field, value]) => `${field}: ${value}\n`);
  fs.writeFileSync(join(control, 'control'), lines.join(''));
  if (preinst) fs.writeFileSync(join(control, 'preinst'), preinst, { mode: 0o700 });
  execFileSync('chmod', ['-R', 'u=rwX,go=rX', control]);
  fs.chmodSync(tree, 0o755);
  // Chromium's sandbox needs this where users may not make namespaces, as on Ubuntu.
  fs.chmodSync(join(tree, 'usr/lib/patchdesk/chrome-sandbox'), 0o4755);
  const file = join(output, `${name}_${version}_${architecture}.deb`);
  execFileSync('dpkg-deb', ['--root-owner-group', ...debCompression, '--build', tree, file]);
  return file;
}

/** @param {string} output where electron-builder has put the app @param {boolean} isTestOnly */
export function buildLinuxPackages(output, isTestOnly) {
  const edition = isTestOnly ? TEST_ONLY : RELEASE;
  const app = join(output, process.arch === 'x64' ? 'linux-unpacked' : `linux-${process.arch}-unpacked`);
  const tree = fs.mkdtempSync(join(output, 'tree-'));
  try {
    layOutPrefix(join(tree, 'usr'), app, edition.title);
    console.log(buildTarball(edition, tree, output));
    if (spawnSync('dpkg-deb', ['--version']).error) console.log('There is no dpkg-deb, so no .deb is built.');
    else console.log(buildDeb(edition, tree, output));
  } finally {
    fs.rmSync(tree, { recursive: true });
  }
}
