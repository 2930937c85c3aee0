import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from '@playwright/test';
import { manyPatches, queueOf } from '../test/queue';
import {
  PROJECT,
  Repo,
  isolatedEnvironment,
  removeScratch,
  scratchFile,
  scratchFolder,
  splitMails,
} from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import { App, ELECTRON, IS_FALLBACK, SANDBOX_FLAGS, Window } from './window';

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

async function lineFrom(child: ChildProcess, stream: 'stdout' | 'stderr', pattern: RegExp): Promise<string> {
  for await (const line of createInterface({ input: child[stream] }))
    if (pattern.test(line)) return pattern.exec(line)[0];
  throw new Error(`it ended without printing ${pattern}`);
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

test('the packaged app has its fuses set, takes a drop, applies, and receives a second file', async () => {
  const output = scratchFolder();
  // The fallback is older than one of the fuses.
  const config = fs
    .readFileSync(join(PROJECT, 'electron-builder.yml'), 'utf8')
    .replace(IS_FALLBACK ? /.*grantFileProtocol.*\n/ : /^/, '');
  const overrides = [
    `directories.output=${output}`,
    `electronDist=${bareElectron()}`,
    ...(IS_FALLBACK ? ['electronVersion=25.1.1'] : []),
  ];
  npm(
    PROJECT,
    'run',
    'package',
    '--',
    '--linux',
    'dir',
    '--config',
    scratchFile('builder.yml', config),
    ...overrides.map((setting) => `-c.${setting}`),
  );
  const program = join(output, 'linux-unpacked/patchdesk');
  const fuses = await getCurrentFuseWire(program);
  const {
    RunAsNode,
    EnableNodeOptionsEnvironmentVariable,
    EnableNodeCliInspectArguments,
    OnlyLoadAppFromAsar,
  } = FuseV1Options;
  const states = [
    RunAsNode,
    EnableNodeOptionsEnvironmentVariable,
    EnableNodeCliInspectArguments,
    OnlyLoadAppFromAsar,
  ].map((fuse) => fuses[fuse]);
  expect(String.fromCharCode(...states)).toBe('0001');

  const { repo, mails, mailbox } = cleanSeries();
  const child = spawn(program, [...SANDBOX_FLAGS, '--remote-debugging-port=0', '--repo', repo.path], {
    env: repo.env,
    detached: true,
  });
  const exited = once(child, 'exit');
  try {
    const browser = await chromium.connectOverCDP(await lineFrom(child, 'stderr', /ws:\S+/), {
      noDefaults: true,
    });
    const [context] = browser.contexts();
    const app = new Window(context.pages()[0] ?? (await context.waitForEvent('page')));
    await expect(app.page.getByText('Applying to project')).toBeVisible();
    await app.drop(mailbox);
    await app.button('Apply 3 patches').click();
    await expect(app.footer).toContainText('Applied 3 patches');
    expect(repo.subjects).toHaveLength(3);

    const second = splitMails(mails)[0]
      .replace(/^Subject: .*/m, 'Subject: [PATCH] From the file manager')
      .replace(/^Message-I.*\n/m, '');
    repo.must(program, [...SANDBOX_FLAGS, scratchFile('second.patch', second)]);
    await expect(app.patches).toHaveText([/From the file manager/]);

    await app.drop(scratchFile('list.mbox', manyPatches(200, 300).join('')));
    await expect(app.page.getByText(/^Added 200 mails/)).toBeVisible();
    expect(queueOf(repo, 'from:author@example.org', 'path:file*')).toHaveLength(200);
  } finally {
    process.kill(-child.pid, 'SIGKILL');
    await exited;
  }
});
