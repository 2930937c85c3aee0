import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { PROJECT, Repo, isolatedEnvironment, removeScratch, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import { lineFrom } from './processes';
import { App, ELECTRON } from './window';

test.describe.configure({ timeout: 400_000 });
test.afterEach(removeScratch);

/** npm needs the real environment, for its registry and its cache. */
function npm(folder: string, ...args: string[]): string {
  return Object.assign(new Repo(folder), { env: process.env }).must('npm', args).stdout.trim();
}

/** Electron's folder, without the link to this checkout that the fallback has. */
function bareElectron(): string {
  const folder = join(scratchFolder(), 'electron');
  fs.cpSync(dirname(ELECTRON), folder, {
    recursive: true,
    filter: (path) => !path.endsWith('resources/app'),
  });
  return folder;
}

const SOURCES = {
  tarball: () => {
    const folder = scratchFolder();
    return join(folder, npm(PROJECT, 'pack', '--silent', '--pack-destination', folder).split('\n').at(-1));
  },
  'git URL': () => {
    const repo = Repo.create();
    const made = ['node_modules', 'dist', 'release', 'test-results', '.git'];
    fs.cpSync(PROJECT, repo.path, { recursive: true, filter: (path) => !made.includes(basename(path)) });
    repo.commit('The project');
    return `git+file://${repo.path}`;
  },
};

for (const [kind, source] of Object.entries(SOURCES)) {
  test(`installed from a ${kind}, patchdesk applies a mailbox, keeps a store and opens the app`, async () => {
    const prefix = scratchFolder();
    npm(prefix, 'install', '--prefix', prefix, '--prefer-offline', '--no-audit', '--no-fund', source());
    const patchdesk = join(prefix, 'node_modules/.bin/patchdesk');
    const { repo, mailbox } = cleanSeries();
    const applied = repo.copy();
    applied.must(patchdesk, ['am', mailbox]);
    expect(applied.subjects).toHaveLength(3);
    applied.must(patchdesk, ['add', mailbox]);
    expect(applied.must(patchdesk, ['queue', '--all']).stdout).toContain('All 3 landed');
    const notices = join(prefix, 'node_modules/patchdesk/dist/THIRD-PARTY-NOTICES.txt');
    expect(fs.readFileSync(notices, 'utf8')).toContain('SIL Open Font License');

    const server = spawn(patchdesk, [mailbox], {
      cwd: repo.path,
      env: { ...repo.env, DISPLAY: '', WAYLAND_DISPLAY: '' },
    });
    const page = await lineFrom(server, 'stdout', /http:\S+/)
      .then((url) => fetch(url).then((response) => response.text()))
      .finally(() => server.kill());
    expect(page).toContain('<title>patchdesk');

    const electron = bareElectron();
    fs.symlinkSync(join(prefix, 'node_modules/patchdesk'), join(electron, 'resources/app'));
    const app = await App.start(['--repo', repo.path, mailbox], isolatedEnvironment(), [
      join(electron, basename(ELECTRON)),
    ]);
    await expect(app.file('src/main.c'))
      .toContainText('int first;')
      .finally(() => app.end());
  });
}
