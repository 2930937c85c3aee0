import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, PROJECT, Repo, numbered, scratchFile, scratchFolder } from '../../../test/sandbox';

function withSeries() {
  const repo = Repo.create({ a: numbered(9), gone: 'x\n', other: 'other\n' });
  const mails = repo.mailsFor([
    ['One', { 'dir/new': 'new\n', gone: null }],
    ['Two', { a: numbered(9, { 5: 'patch' }), zz: numbered(20_000) }],
  ]);
  repo.forgetSent();
  return { repo, mailbox: scratchFile('m', mails) };
}

function editAlongside(repo: Repo): void {
  repo.write({ other: 'my edit\n', untracked: 'mine\n' });
}

function expectSound(repo: Repo, allowed: unknown[]): void {
  expect(allowed).toContainEqual(repo.state);
  expect(repo.must('find', ['.git', '-name', '*.lock', '-o', '-name', 'journal.json']).stdout).toBe('');
  expect(repo.read('other') + repo.read('untracked')).toBe('my edit\nmine\n');
}

// A process group of its own, so that killing it spares the test.
const inOwnGroup = (repo: Repo, ...args: string[]) =>
  repo.run('perl', ['-e', 'setpgrp; exec @ARGV', process.execPath, ...args]);

/** Strikes at the first step, then the second, and so on until a run is not struck. */
function atEachStep(
  start: Repo,
  fault: string,
  args: string[],
  check: (repo: Repo, stderr: string) => void,
): number {
  for (let step = 1; ; step++) {
    const repo = start.copy();
    const mark = join(scratchFolder(), 'struck');
    Object.assign(repo.env, { FAULT: fault, FAULT_STEP: String(step), FAULT_MARK: mark });
    const { stderr } = inOwnGroup(repo, '--require', join(PROJECT, 'test/faults.cjs'), CLI, ...args);
    if (!existsSync(mark)) return step - 1;
    repo.patchdesk(['am', '--abort']);
    check(repo, stderr);
  }
}

function beforeAndAfter(repo: Repo, args: string[]) {
  const done = repo.copy();
  done.patchdesk(args);
  return [repo.state, done.state];
}

describe('after kill -9, one --abort leaves the repository wholly before or after', () => {
  test('at each step of a run that applies', () => {
    const { repo, mailbox } = withSeries();
    editAlongside(repo);
    const states = beforeAndAfter(repo, ['am', mailbox]);
    const heads = new Set<string>();
    atEachStep(repo, 'kill', ['am', mailbox], (struck) => {
      expectSound(struck, states);
      heads.add(struck.head);
    });
    expect(heads.size).toBe(2);
  });

  test('at each step of a run that ends in a conflict', () => {
    const { repo, mailbox } = withSeries();
    repo.commit('Drift', { a: numbered(9, { 5: 'branch' }) });
    editAlongside(repo);
    const before = [repo.state];
    expect(
      atEachStep(repo, 'kill', ['am', '-3', mailbox], (struck) => expectSound(struck, before)),
    ).toBeGreaterThan(20);
  });

  test.each([
    [
      'in the middle of the checkout',
      (repo) => {
        repo.write({ '.git/info/attributes': 'zz filter=deadly\n' });
        repo.git(
          'config',
          'filter.deadly.smudge',
          'test -e .git/struck && cat || { touch .git/struck; kill -9 0; }',
        );
      },
    ],
    [
      'while the branch is locked',
      (repo) =>
        repo.hook('reference-transaction', 'test -e .git/struck || { touch .git/struck; kill -9 0; }'),
    ],
  ])('%s', (_, arrange) => {
    const { repo, mailbox } = withSeries();
    editAlongside(repo);
    const before = [repo.state];
    arrange(repo);
    inOwnGroup(repo, CLI, 'am', mailbox);
    expect(repo.patchdesk(['am', mailbox]).stderr).toContain('interrupted');
    expect(repo.patchdesk(['am', '--abort']).status).toBe(0);
    expectSound(repo, before);
  });
});

test('a disk that is full from any of our writes on is named, and the repository stays sound', () => {
  const { repo, mailbox } = withSeries();
  editAlongside(repo);
  const states = beforeAndAfter(repo, ['am', mailbox]);
  const steps = atEachStep(repo, 'full', ['am', mailbox], (struck, stderr) => {
    expect(stderr).toMatch(/disk is full|no space left/i);
    expectSound(struck, states);
  });
  expect(steps).toBeGreaterThan(4);
});

test('a checkout that runs out of room is taken back', () => {
  const { repo, mailbox } = withSeries();
  editAlongside(repo);
  const before = [repo.state];
  const { status, stderr } = repo.run('sh', [
    '-c',
    'ulimit -f 200; exec "$@"',
    'sh',
    process.execPath,
    CLI,
    'am',
    mailbox,
  ]);
  expect([status, stderr]).toEqual([128, expect.stringContaining('read-tree')]);
  expectSound(repo, before);
});

test("another process's index.lock is respected", () => {
  const { repo, mailbox } = withSeries();
  const before = repo.state;
  repo.write({ '.git/index.lock': 'theirs' });
  expect(repo.patchdesk(['am', mailbox]).stderr).toContain('index.lock exists');
  repo.patchdesk(['am', '--abort']);
  expect([repo.read('.git/index.lock'), repo.state]).toEqual(['theirs', before]);
});

test.each(['unpack-objects', 'update-ref'])(
  'a branch that moves before our %s keeps its new commit',
  (command) => {
    const { repo, mailbox } = withSeries();
    editAlongside(repo);
    const theirs = repo.git('commit-tree', '-p', 'HEAD', '-m', 'Theirs', 'HEAD^{tree}');
    const expected = [{ ...repo.state, head: `${theirs}\n` }];
    const bin = new Repo(scratchFolder());
    const git = repo.must('which', ['git']).stdout.trim();
    bin.write({
      git: {
        executable: `#!/bin/sh\ncase " $* " in *" ${command} "*) ${git} update-ref HEAD ${theirs};; esac\nexec ${git} "$@"\n`,
      },
    });
    repo.env.PATH = `${bin.path}:${repo.env.PATH}`;
    const { status, stderr } = repo.patchdesk(['am', mailbox]);
    expect([status, stderr]).toEqual([128, expect.stringContaining('main')]);
    expectSound(repo, expected);
  },
);
