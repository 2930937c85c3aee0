/** What Windows and macOS do otherwise, as far as it can be shown on any system. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { delimiter, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, expect, test, vi } from 'vitest';
import { patchMail } from '../test/mails';
import { Repo, scratchFile, scratchFolder } from '../test/sandbox';
import { loginShellVariables } from './desktop/login-shell';
import { renameOver } from './engine/files';
import { gitProgram } from './engine/git/program';
import { whyUnsafe } from './engine/patch/path-safety';
import { parseLaunch } from './service/common/launch';

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

test('on Windows, git is taken only from a folder that PATH names in full', () => {
  const [planted, installed] = [scratchFile('git.exe', ''), scratchFile('git.exe', '')];
  const nearby = ['', '.', relative(process.cwd(), join(planted, '..'))];
  const path = [...nearby, scratchFolder(), `"${join(installed, '..')}"`].join(delimiter);
  expect(gitProgram({ Path: path }, 'win32')).toBe(installed);
  expect(gitProgram({ Path: nearby.join(delimiter) }, 'win32')).toBeUndefined();
});

test.each(['a:b', 'dir/NUL.txt', 'end.', 'a\\b', 'tab\there', 'COM\xc2\xb9'])(
  'the name %j is refused on Windows alone',
  (path) => {
    expect([whyUnsafe(path, false, 'win32'), whyUnsafe(path, false, 'linux')]).toEqual([
      'Windows cannot store it',
      undefined,
    ]);
  },
);

test('on Windows, a rename waits for a program that briefly holds the file', () => {
  const [draft, target] = [scratchFile('draft', 'new'), scratchFile('target', 'old')];
  const held = () => {
    throw Object.assign(new Error('held'), { code: 'EPERM' });
  };
  vi.spyOn(fs, 'renameSync').mockImplementationOnce(held).mockImplementationOnce(held);
  syncBuiltinESMExports();
  expect(() => renameOver(draft, target, 'linux')).toThrow('held');
  renameOver(draft, target, 'win32');
  expect(fs.readFileSync(target, 'utf8')).toBe('new');
});

test("the user's PATH is found behind whatever the shell prints, and a broken shell gives none", async () => {
  const HOME = scratchFolder();
  fs.writeFileSync(join(HOME, '.profile'), 'printf "Hello"; read answer; PATH="/from profile:$PATH"\n');
  expect((await loginShellVariables({ HOME, SHELL: '/bin/sh' })).PATH).toMatch(/^\/from profile:/);
  expect((await loginShellVariables({ HOME, SHELL: join(HOME, 'missing') })).PATH).toBeUndefined();
});

test('the login shell also gives the agent and the keyring, where it sets them', async () => {
  const HOME = scratchFolder();
  const variables = () => loginShellVariables({ HOME, SHELL: '/bin/sh' });
  fs.writeFileSync(join(HOME, '.profile'), 'export GNUPGHOME="/my keys"\n');
  expect(await variables()).toEqual({ PATH: expect.any(String), GNUPGHOME: '/my keys' });
  fs.appendFileSync(join(HOME, '.profile'), 'export SSH_AUTH_SOCK=/agent\n');
  expect(await variables()).toMatchObject({ SSH_AUTH_SOCK: '/agent', GNUPGHOME: '/my keys' });
});

test('a file manager may name a file by its URL', () => {
  const path = scratchFile('my series #2.mbox', '');
  expect(parseLaunch([pathToFileURL(path).href], '/').files).toEqual([path]);
});

test.each([
  ['Notes', 'NOTES'],
  ['Dir', 'dir/file'],
  ['dir/file', 'DIR'],
])('where case is folded, a series that adds %s and then %s stops at the second', (first, second) => {
  const repo = Repo.create({ a: '' });
  repo.git('config', 'core.ignoreCase', 'true');
  const mails = patchMail(`[PATCH] Add ${first}`, '1') + patchMail(`[PATCH] Add ${second}`, '2');
  expect(repo.patchdesk(['am'], mails).stderr).toContain(`cannot tell it from ${first}`);
  expect(repo.subjects).toEqual([`Add ${first}`]);
});

test('where case is folded, a series may add a file and then change the case of its name', () => {
  const repo = Repo.create({ a: '' });
  const mails = repo.mailsFor([
    ['Add', { 'Dir/Notes': 'text\n' }],
    ['Rename', { 'Dir/Notes': null, 'Dir/notes': 'text\n' }],
    ['Replace the folder', { Dir: null, dir: 'file\n' }],
  ]);
  repo.git('config', 'core.ignoreCase', 'true');
  expect([repo.patchdesk(['am'], mails).status, repo.head]).toEqual([0, repo.git('rev-parse', 'sent')]);
});
