import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium } from '@playwright/test';
import { manyPatches, queueOf } from '../test/queue';
import { PROJECT, Repo, removeScratch, scratchFile, scratchFolder, splitMails } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import { lineFrom } from './processes';
import { ELECTRON, Window } from './window';

test.skip(process.platform !== 'linux', 'These are the Linux packages');
// One build and one install serve them all.
test.describe.configure({ mode: 'default', timeout: 400_000 });

const project = () => Object.assign(new Repo(PROJECT), { env: process.env });
const read = (...path: string[]) => fs.readFileSync(join(...path), 'utf8');
let deb: string, tarball: string, usr: string;

test.beforeAll(() => {
  test.setTimeout(400_000);
  const [output, root] = [scratchFolder(), scratchFolder()];
  project().must('npm', ['run', 'package', '--', `--out=${output}`, `--test-runtime=${ELECTRON}`]);
  [deb, tarball] = ['.deb', '.tar.gz'].map((end) =>
    join(
      output,
      fs.readdirSync(output).find((name) => name.endsWith(end)),
    ),
  );
  fs.mkdirSync(join(root, 'var/lib/dpkg'), { recursive: true });
  project().must('dpkg', [
    `--root=${root}`,
    `--log=${join(root, 'dpkg.log')}`,
    '--force-depends,not-root,bad-path,script-chrootless',
    // A container's dpkg is often told to leave documents out.
    '--path-include=*',
    '--install',
    deb,
  ]);
  usr = join(root, 'usr');
});
test.afterAll(removeScratch);

/** The fuses keep Playwright's own launcher out. */
async function withWindow(repo: Repo, [program, ...args]: string[], work: (app: Window) => Promise<void>) {
  const child = spawn(program, [...args, '--remote-debugging-port=0'], {
    cwd: repo.path,
    env: repo.env,
    detached: true,
  });
  const exited = once(child, 'exit');
  try {
    const browser = await chromium.connectOverCDP(await lineFrom(child, 'stderr', /ws:\S+/), {
      noDefaults: true,
    });
    const [context] = browser.contexts();
    await work(new Window(context.pages()[0] ?? (await context.waitForEvent('page'))));
  } finally {
    process.kill(-child.pid, 'SIGKILL');
    await exited;
  }
}

test('installed from the .deb, the app applies a drop, keeps a store, and takes a file from the desktop', async () => {
  const { repo, mails, mailbox } = cleanSeries();
  repo.env.PATH = `${join(usr, 'bin')}:${repo.env.PATH}`;
  await withWindow(repo, ['patchdesk'], async (app) => {
    await expect(app.page.getByText('Applying to project')).toBeVisible();
    await app.drop(mailbox);
    await app.button('Apply 3 patches').click();
    await expect(app.footer).toContainText('Applied 3 patches');
    expect(repo.subjects).toHaveLength(3);

    const second = splitMails(mails)[0]
      .replace(/^Subject: .*/m, 'Subject: [PATCH] From the file manager')
      .replace(/^Message-I.*\n/m, '');
    const [program, ...args] = /^Exec=(.*)/m
      .exec(read(usr, 'share/applications/patchdesk.desktop'))[1]
      .split(' ');
    const file = scratchFile('second.patch', second);
    repo.must(
      program,
      args.map((word) => (word === '%F' ? file : word)),
    );
    await expect(app.patches).toHaveText([/From the file manager/]);

    // Packed and long, so that it needs the bundles that are loaded late, and both threads.
    const packed = repo.must('xz', [], manyPatches(200, 300).join('')).bytes;
    await app.drop(scratchFile('list.mbox.xz', packed));
    await expect(app.page.getByText(/^Added 200 mails/)).toBeVisible();
    expect(queueOf(repo, 'from:author@example.org', 'path:file*')).toHaveLength(200);

    await app.command('About patchdesk');
    await expect(app.dialog.getByText(/^SQLite 3\./)).toBeVisible();
  });
});

test('unpacked anywhere, the tarball applies a mailbox, keeps a store and opens the app', async () => {
  const folder = join(scratchFolder(), 'my programs');
  fs.mkdirSync(folder);
  const { repo, mailbox } = cleanSeries();
  repo.must('tar', ['-xf', tarball, '-C', folder, '--strip-components=1']);
  const patchdesk = join(scratchFolder(), 'patchdesk');
  fs.symlinkSync(join(folder, 'bin/patchdesk'), patchdesk);

  repo.must(patchdesk, ['am', mailbox]);
  expect(repo.subjects).toHaveLength(3);
  repo.must(patchdesk, ['add', mailbox]);
  expect(repo.must(patchdesk, ['queue', '--all']).stdout).toContain('All 3 landed');
  await withWindow(repo, [patchdesk, mailbox], (app) => expect(app.footer).toContainText('has landed'));
});

test('the desktop entry takes mailboxes, mails, patches and git bundles', () => {
  const mime = scratchFolder();
  fs.cpSync(join(usr, 'share/mime'), mime, { recursive: true });
  fs.copyFileSync('/usr/share/mime/packages/freedesktop.org.xml', join(mime, 'packages/system.xml'));
  project().must('update-mime-database', [mime]);
  const taken = /^MimeType=(.*)/m.exec(read(usr, 'share/applications/patchdesk.desktop'))[1].split(';');
  const patterns = read(mime, 'globs2')
    .split('\n')
    .map((line) => line.split(':'))
    .filter(([, type]) => taken.includes(type))
    .map(([, , pattern]) => pattern);
  expect(patterns).toEqual(expect.arrayContaining(['*.mbox', '*.eml', '*.patch', '*.diff', '*.bundle']));
});

test('the packaged app has its fuses set, its sandbox helper and its notices', async () => {
  const fuses = await getCurrentFuseWire(join(usr, 'lib/patchdesk/patchdesk'));
  const states = [
    FuseV1Options.RunAsNode,
    FuseV1Options.EnableNodeOptionsEnvironmentVariable,
    FuseV1Options.EnableNodeCliInspectArguments,
    FuseV1Options.OnlyLoadAppFromAsar,
  ].map((fuse) => fuses[fuse]);
  expect(String.fromCharCode(...states)).toBe('0001');
  expect(fs.statSync(join(usr, 'lib/patchdesk/chrome-sandbox')).mode & 0o7777).toBe(0o4755);
  for (const folder of ['share/doc/patchdesk', 'lib/patchdesk/resources'])
    expect(read(usr, folder, 'THIRD-PARTY-NOTICES.txt')).toContain('SIL Open Font License');
});

test('the manual and the completions are where man and the shells look', () => {
  const pages = fs.readdirSync(join(PROJECT, 'dist/man')).map((page) => `${page}.gz`);
  expect(fs.readdirSync(join(usr, 'share/man/man1'))).toEqual(pages);
  for (const script of [
    'bash-completion/completions/patchdesk',
    'zsh/vendor-completions/_patchdesk',
    'fish/vendor_completions.d/patchdesk.fish',
  ])
    expect(read(usr, 'share', script)).toContain('patchdesk');
});

test('a package on the test runtime says so everywhere, and refuses a real system', () => {
  for (const file of [deb, tarball]) expect(file).toMatch(/patchdesk-test-only.*not\.a\.release/);
  expect(read(usr, 'lib/patchdesk/NOT-A-RELEASE.txt')).toContain('no security fixes');
  expect(read(usr, 'share/applications/patchdesk.desktop')).toContain('Name=patchdesk (test only');
  const preinst = project().must('dpkg-deb', ['--info', deb, 'preinst']).stdout;
  expect(project().run('sh', ['-c', preinst])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('NOT A RELEASE'),
  });
});

test('no release is built on the test runtime', () => {
  const refusalOf = (...args: string[]) => {
    const { status, stdout, stderr } = project().run('npm', ['run', 'package', '--', ...args]);
    expect(status).not.toBe(0);
    return stdout + stderr;
  };
  expect(refusalOf('--out=release', `--test-runtime=${ELECTRON}`)).toContain('does not go into release/');
  expect(refusalOf(`--out=${scratchFolder()}`, `-c.electronDist=${dirname(ELECTRON)}`)).toContain(
    'A release is built only on the published Electron',
  );
});
