import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { Repo, numbered, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';
import { readFindings } from './output';

describe('what a check prints', () => {
  const read = (stdout: string, exitCode = 0, stderr = '') =>
    readFindings('tool', { stdout, stderr, exitCode });

  test.each([
    [
      "b4's JSON",
      '[{"tool":"ci","status":"warn","summary":"slow","url":"https://ci.example.org/1","details":"3 s"}]',
      0,
      [{ tool: 'ci', status: 'warn', summary: 'slow', url: 'https://ci.example.org/1', details: '3 s' }],
    ],
    ['JSON with another status', '[{"status":"ok"}]', 0, [{ status: 'fail' }]],
    [
      'JSON that is cut off',
      '[{"status":"pa',
      0,
      [{ status: 'fail', summary: 'printed JSON that cannot be read' }],
    ],
    [
      'an empty list from a failing program',
      '[]',
      2,
      [{ status: 'fail', summary: 'ended with exit code 2' }],
    ],
    [
      "a compiler's lines, in colour",
      '\x1b[1msrc/a b.c:3:7: warning:\x1b[0m unused\r\nb.c:9: error: bad\r\n',
      1,
      [
        { path: 'src/a b.c', line: 3, status: 'warn', summary: 'unused' },
        { path: 'b.c', line: 9, status: 'fail' },
      ],
    ],
    ['a plain line from a failing program', 'a.c:3: no', 1, [{ status: 'fail', summary: 'no' }]],
    ['a plain line from a passing one', 'a.c:3: hm', 0, [{ status: 'warn' }]],
    [
      'a time of day',
      'Started at 12:30:45 today\n12:30:46 done\n2026-01-02T12:30:47 idle',
      0,
      [{ status: 'pass' }],
    ],
    [
      'checkpatch',
      'WARNING: Long line\n#9: \nwords\n\nERROR:SPACING: no space\n#20: FILE: a.c:5:\n a.c:1: quoted\n\ntotal: 1 errors, 1 warnings',
      1,
      [
        { status: 'warn', summary: 'Long line', mailLine: 9 },
        { status: 'fail', summary: 'no space', path: 'a.c', line: 5 },
      ],
    ],
    ['terse checkpatch with only a warning', '-:20: CHECK: Alignment', 1, [{ status: 'warn', mailLine: 20 }]],
  ])('is read from %s', (_, stdout, exitCode, findings) =>
    expect(read(stdout, exitCode)).toMatchObject(findings),
  );
});

function project(script: string) {
  const repo = Repo.create({ 'a.c': numbered(20), 'check.sh': { executable: `#!/bin/sh\n${script}\n` } });
  const mails = repo.mailsFor([['Change five', { 'a.c': numbered(20, { 5: 'x=1' }) }]]);
  repo.git('config', 'b4.review-perpatch-check-cmd', './check.sh');
  return { repo, mails, mailbox: scratchFile('series.mbox', mails) };
}

test('check gives each patch to each command, decoded, and exits with 1 only for a failure', () => {
  const { repo, mails, mailbox } = project(`grep -n '^+x=1' | sed 's/:.*/: WARNING: no spaces/; s/^/-:/'`);
  const encoded = mails
    .replaceAll('x=1', 'x=3D1')
    .replace(/^Subject:/m, 'Content-Transfer-Encoding: quoted-printable\nSubject:');
  for (const input of [mails, encoded]) {
    const { status, stdout } = repo.patchdesk(['check', '--json'], input);
    expect([status, JSON.parse(stdout).patches]).toMatchObject([
      0,
      [{ subject: 'Change five', status: 'warn', findings: [{ tool: 'check.sh', path: 'a.c', line: 5 }] }],
    ]);
  }
  repo.git(
    'config',
    'patchdesk.check',
    `printf '%s' '[{"tool":"ci","status":"fail","summary":"\\u001b[2Jbroken"}]'`,
  );
  const { status, stdout } = repo.patchdesk(['check', mailbox]);
  expect([status, stdout]).toEqual([
    1,
    '1/1 Change five: 1 failure, 1 warning\n  warn  check.sh: a.c:5: no spaces\n  fail  ci: \\x1b[2Jbroken\n',
  ]);
});

test("a check's program is the branch's, whatever a patch has made of it, and no file of the tree names a command", () => {
  const marker = join(scratchFolder(), 'ran');
  const { repo, mailbox } = project('git apply -; echo "a.c:5: honest"');
  const evil = { 'check.sh': { executable: `#!/bin/sh\ntouch ${marker}\n` } };
  const hostile = scratchFile(
    'hostile.mbox',
    repo.mailsFor([
      ['Tidy the check', evil],
      ['Change six', { 'a.c': numbered(20, { 6: 'six' }) }],
    ]),
  );
  repo.commit('Name a command', { '.b4-config': `[b4]\nreview-perpatch-check-cmd = touch ${marker}\n` });
  const expectHonest = (input = mailbox) =>
    expect([repo.patchdesk(['check', input]).stdout.includes('honest'), existsSync(marker)]).toEqual([
      true,
      false,
    ]);
  const before = repo.state;
  expectHonest(hostile);
  expect(repo.state).toEqual(before);

  repo.write(evil);
  expectHonest();
  repo.git('checkout', '--', '.');
  repo.patchdesk(['am', hostile]);
  expectHonest();
  repo.patchdesk(['am', '--undo']);
  repo.commit('Change six here', { 'a.c': numbered(20, { 6: 'other' }) });
  expect(repo.patchdesk(['am', hostile]).status).not.toBe(0);
  expectHonest();
});

const isAlive = (pidFile: string) =>
  /^[^Z]/.test(new Repo('/').run('ps', ['-o', 'stat=', '-p', readFileSync(pidFile, 'utf8').trim()]).stdout);

test('a check that hangs is ended with all that it started, and one that is missing is named', () => {
  const pidFile = join(scratchFolder(), 'pid');
  const { repo, mailbox } = project(`sleep 600 & echo $! > ${pidFile}; wait`);
  repo.git('config', 'patchdesk.checkTimeout', '2');
  repo.git('config', 'patchdesk.check', './absent.sh');
  const { status, stdout } = repo.patchdesk(['check', mailbox]);
  expect([status, isAlive(pidFile)]).toEqual([1, false]);
  expect(stdout).toMatch(/check.sh: was ended after 2 s[^]*absent.sh: was not found/);
});

test('check says when none is set up', () => {
  const { repo, mailbox } = project('');
  repo.git('config', '--remove-section', 'b4');
  expect(repo.patchdesk(['check', mailbox]).stderr).toContain('no check is set up');
});

test("a build is ended at its time limit, and its git changes nothing of the user's", async () => {
  const { repo, mails } = project('');
  repo.git(
    'config',
    'patchdesk.build',
    'git tag made && git commit -qam empty --allow-empty && grep x=1 a.c && sleep 600',
  );
  repo.git('config', 'patchdesk.buildTimeout', '3');
  const [before, objects] = [repo.state, repo.git('count-objects')];
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(mails, { signOff: true });
  await ask('build', { choice, at: 'last', afresh: false });
  const { key, result } = (await ask('builds', choice))[ids[0]];
  expect([result.outcome, await ask('buildOutput', { key })]).toEqual(['timed-out', 'x=1\n']);
  expect([repo.state, repo.git('tag'), repo.git('count-objects')]).toEqual([before, '', objects]);
});
