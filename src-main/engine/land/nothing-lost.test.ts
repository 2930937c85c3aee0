import { rmSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/generated';
import { CLI, Repo, scratchFile } from '../../../test/sandbox';
import { PATH, User, commitAs, scene } from '../../../test/scenes';

/** The second of four patches is about the path. The last always conflicts where it is to be aborted. */
function setUp({ before, after, branch, ending }) {
  const repo = Repo.create({ first: '0\n', 'dir/other': '0\n', z: '0\n', last: '0\n' });
  commitAs(repo, before, 'base');
  repo.git('switch', '--quiet', '-c', 'sent');
  repo.commit('First', { first: '1\n' });
  commitAs(repo, after, 'patch');
  repo.commit('Third', { z: '1\n' });
  repo.commit('Last', { last: '1\n' });
  const mailbox = scratchFile('m', repo.must('git', ['format-patch', '--stdout', 'main']).bytes);
  repo.git('switch', '--quiet', 'main');
  if (branch === 'near' || branch === 'clash') commitAs(repo, before, 'branch', branch === 'near' ? 7 : 5);
  else if (branch !== 'same') commitAs(repo, branch, 'branch');
  if (ending.endsWith('abort')) repo.commit('Drift', { last: '2\n' });
  return { repo, mailbox };
}

const TROUBLE = { kill: 'kill -9 0', 'failing-filter': 'exit 1' };

/** Gives how each command ended, and HEAD after it. */
function play(repo: Repo, program: string[], mailbox: string, drawn, check = (user: User): unknown => user) {
  const { ending } = drawn;
  const user = new User(repo);
  const [ends, heads] = [[], []];
  const am = (...args: string[]): boolean => {
    user.forgetOverwritten();
    // In a process group of its own, so that the kill spares the test.
    const { status, stderr } = repo.run('perl', ['-e', 'setpgrp; exec @ARGV', ...program, 'am', ...args]);
    expect(stderr).not.toMatch(/^ +at /m);
    check(user);
    const next = repo.has('.git/rebase-apply/next') && repo.read('.git/rebase-apply/next');
    // A git that fails may check out a sparse file, or leave out a submodule's folder. The user then edits something else.
    const onDisk = repo.run('find', ['dir', '-printf', '%y %p\\n']).stdout.split('\n').sort();
    ends.push({ succeeded: status === 0, next, staged: repo.git('diff-index', '--cached', 'HEAD'), onDisk });
    heads.push(repo.head);
    return status === 0;
  };
  user.workBefore(drawn.user);
  if (TROUBLE[ending]) {
    repo.write({ '.git/info/attributes': 'z filter=trouble\n' });
    repo.git('config', 'filter.trouble.required', 'true');
    repo.git('config', 'filter.trouble.clean', 'cat');
    repo.git(
      'config',
      'filter.trouble.smudge',
      `test -e .git/struck && cat || { touch .git/struck; ${TROUBLE[ending]}; }`,
    );
  }

  const finished = am(...(drawn.threeWay ? ['-3'] : []), mailbox);
  if (!finished || ending === 'undo') user.workAtStop(drawn.atStop);
  if (finished) {
    if (ending === 'undo' && program[0] !== 'git') am('--undo');
  } else if (ending === 'skip' || ending === 'undo') am('--skip');
  else if (ending.startsWith('continue')) {
    user.stage('.');
    if (!am('--continue')) am('--abort');
  } else am('--abort');
  return { ends, heads };
}

test(
  "whatever the patch, the branch and the user do to a path, the user's bytes stay, and the commits are git's",
  { timeout: 0 },
  () => {
    const seen = { compared: 0, kept: 0 };
    const property = fc.property(scene, (drawn) => {
      const { repo, mailbox } = setUp(drawn);
      const oracle = repo.copy();
      const ours = play(repo, [process.execPath, CLI], mailbox, drawn, (user) => {
        expect(user.lost).toEqual([]);
        if (drawn.user === 'repository' && drawn.atStop !== 'folder')
          expect(repo.has(`${PATH}/.git/HEAD`)).toBe(true);
      });
      expect(repo.must('find', ['.git', '-name', '*.lock', '-o', '-name', 'journal.json']).stdout).toBe('');
      if (repo.git('for-each-ref', 'refs/patchdesk/kept')) seen.kept++;

      // Where one program refuses and the other does not, the user has gone on differently.
      const gits = play(oracle, ['git'], mailbox, drawn);
      for (let step = 0; gits.ends[step] && isDeepStrictEqual(ours.ends[step], gits.ends[step]); step++) {
        expect(ours.heads[step]).toBe(gits.heads[step]);
        seen.compared++;
      }
      if (drawn.user === 'nothing' && !TROUBLE[drawn.ending]) expect(ours.heads[0]).toBe(gits.heads[0]);
      for (const { path } of [repo, oracle]) rmSync(path, { recursive: true });
    });
    fc.assert(property, seeded(40));
    expect(Math.min(seen.compared, seen.kept)).toBeGreaterThan(0);
  },
);
