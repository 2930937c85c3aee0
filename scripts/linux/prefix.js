// Lays out bin/, lib/ and share/. The .deb puts them in /usr, and the tarball works wherever it is unpacked.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { manifest, root } from '../project.js';

const dist = join(root, 'dist');

/** Each file or folder of the project, and its place below share/. */
const SHARED = {
  'assets/icon.png': 'icons/hicolor/512x512/apps/patchdesk.png',
  'assets/icon.svg': 'icons/hicolor/scalable/apps/patchdesk.svg',
  'scripts/linux/mime-types.xml': 'mime/packages/patchdesk.xml',
  'dist/THIRD-PARTY-NOTICES.txt': 'doc/patchdesk/THIRD-PARTY-NOTICES.txt',
};
const SHARED_IF_BUILT = {
  'dist/man': 'man/man1',
  'dist/completions/patchdesk.bash': 'bash-completion/completions/patchdesk',
  'dist/completions/_patchdesk': 'zsh/vendor-completions/_patchdesk',
  'dist/completions/patchdesk.fish': 'fish/vendor_completions.d/patchdesk.fish',
};
const NOT_FOR_THE_COMMANDS = new RegExp(
  `^(man$|completions$|(desktop|worker|preload)\\.cjs$|sqlite/(?!linux-${process.arch}))`,
);

/** @returns {string[]} as the command line itself lists them */
function commandNames() {
  const help = execFileSync(process.execPath, [join(dist, 'cli.cjs'), '--help'], { encoding: 'utf8' });
  const names = help.match(/(?<=^ {4})[a-z][a-z-]*(?= {2})/gm);
  if (!names) throw new Error('"patchdesk --help" lists no commands');
  return names;
}

/** @param {string} template @param {string} file @param {Record<string, string>} values */
function fillIn(template, file, values) {
  const text = fs.readFileSync(join(root, 'scripts', 'linux', template), 'utf8');
  fs.mkdirSync(dirname(file), { recursive: true });
  fs.writeFileSync(
    file,
    text.replace(/@([A-Z]+)@/g, (mark, name) => values[name] ?? mark),
  );
}

/** @param {string} prefix @param {string} app electron-builder's folder @param {string} title in the desktop's menus */
export function layOutPrefix(prefix, app, title) {
  const [lib, share] = [join(prefix, 'lib', 'patchdesk'), join(prefix, 'share')];
  fs.cpSync(app, lib, { recursive: true });
  fs.cpSync(dist, join(lib, 'cli'), {
    recursive: true,
    filter: (path) => !NOT_FOR_THE_COMMANDS.test(relative(dist, path)),
  });

  const built = Object.entries(SHARED_IF_BUILT).filter(([from]) => fs.existsSync(join(root, from)));
  for (const [from, to] of [...Object.entries(SHARED), ...built])
    fs.cpSync(join(root, from), join(share, to), { recursive: true });
  if (fs.existsSync(join(share, 'man'))) execFileSync('gzip', ['-9nr', join(share, 'man')]);

  fillIn('patchdesk.desktop', join(share, 'applications', 'patchdesk.desktop'), {
    TITLE: title,
    DESCRIPTION: manifest.description,
  });
  const launcher = join(prefix, 'bin', 'patchdesk');
  fillIn('patchdesk.sh', launcher, { COMMANDS: commandNames().join(' | '), NODE: manifest.engines.node });
  fs.chmodSync(launcher, 0o755);
  // Whatever the builder's umask is.
  execFileSync('chmod', ['-R', 'u=rwX,go=rX', prefix]);
}
