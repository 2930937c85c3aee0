import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { add, bytesOf, manyPatches, posted, queueOf, storeOf, titlesOf, written } from '../../../test/queue';
import { CLI, Repo, scratchFile } from '../../../test/sandbox';
import { Database } from './database';
import { Store } from './store';
import { triageTopics } from './triage';

function inDatabase<T>(repo: Repo, work: (db: Database) => T): T {
  const db = new Database(storeOf(repo));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

const soundness = (repo: Repo) => inDatabase(repo, (db) => db.value('PRAGMA integrity_check'));
const storedMails = (repo: Repo) => inDatabase(repo, (db) => db.value<number>('SELECT count(*) FROM mails'));

const startAdding = (repo: Repo, file: string) =>
  spawn(process.execPath, [CLI, 'add', file], { cwd: repo.path, env: repo.env, stdio: 'ignore' });

function labelled(): Repo {
  const repo = Repo.create({ a: '' });
  add(repo, ...manyPatches(3, 1));
  const store = Store.open(dirname(storeOf(repo)));
  triageTopics(store, [queueOf(repo)[0].id], { action: 'label', label: 'urgent', on: true });
  store.close();
  return repo;
}

function overwriteTable(repo: Repo, table: string): void {
  const [page, size] = inDatabase(repo, (db) => [
    db.value<number>('SELECT rootpage FROM sqlite_schema WHERE name = ?', table),
    db.value<number>('PRAGMA page_size'),
  ]);
  const bytes = fs.readFileSync(storeOf(repo));
  fs.writeFileSync(storeOf(repo), bytes.fill(0x55, (page - 1) * size, page * size));
  expect(() => inDatabase(repo, (db) => db.all(`SELECT * FROM ${table} NOT INDEXED`))).toThrow('is damaged');
}

describe('a long mailbox', () => {
  const mails = manyPatches(600, 300);
  let [mailbox, expected] = ['', []];

  beforeAll(() => {
    const repo = Repo.create({ a: '' });
    mailbox = scratchFile('list.mbox', mails.join(''));
    expect(repo.patchdesk(['add', mailbox]).stdout).toContain('600 new series');
    expected = queueOf(repo);
  });

  function expectCompleted(repo: Repo): void {
    expect(soundness(repo)).toBe('ok');
    expect(repo.patchdesk(['add', mailbox]).status).toBe(0);
    expect(queueOf(repo)).toEqual(expected);
  }

  test('is completed after kill -9', async () => {
    const repo = Repo.create({ a: '' });
    add(repo, mails[0]);
    const adding = startAdding(repo, mailbox);
    const exited = once(adding, 'exit');
    while (storedMails(repo) === 1) await sleep(5);
    adding.kill('SIGKILL');
    expect(await exited).toEqual([null, 'SIGKILL']);
    expect(queueOf(repo)).toHaveLength(storedMails(repo));
    expectCompleted(repo);
  });

  test.skipIf(process.platform === 'win32')('is completed after the disk was full', () => {
    const repo = Repo.create({ a: '' });
    add(repo, mails[0]);
    const limited = 'trap "" XFSZ; ulimit -f 12000; exec "$@"';
    expect(repo.run('sh', ['-c', limited, 'sh', process.execPath, CLI, 'add', mailbox])).toMatchObject({
      status: 128,
      stderr: expect.stringMatching(/store\.sqlite could not be[^]*Free some space/),
    });
    expectCompleted(repo);
  });

  test('may be added by several programs at once, to a store that none has made yet', async () => {
    const repo = Repo.create({ a: '' });
    const parts = [mails.slice(0, 400), mails.slice(200).reverse(), mails.slice(290, 310)];
    const writers = parts.map((part) => startAdding(repo, scratchFile('part.mbox', part.join(''))));
    expect(await Promise.all(writers.map((writer) => once(writer, 'exit')))).toEqual(
      parts.map(() => [0, null]),
    );
    expect([soundness(repo), queueOf(repo)]).toEqual(['ok', expected]);
  });
});

test('adding the same mail again changes nothing', () => {
  const repo = labelled();
  const before = queueOf(repo);
  expect(add(repo, ...manyPatches(3, 1))).toMatch(/^Nothing is new/);
  expect([queueOf(repo), storedMails(repo)]).toEqual([before, 3]);
});

test('a file that cannot be read is named, and keeps no other out', () => {
  const repo = Repo.create({ a: '' });
  const { status, stderr } = repo.patchdesk(['add', 'absent.mbox', scratchFile('m', manyPatches(1)[0])]);
  expect([status, stderr, titlesOf(repo)]).toEqual([
    128,
    expect.stringContaining('absent.mbox'),
    ['Add file0'],
  ]);
});

test('linked work trees share the store', () => {
  const [repo, linked] = [labelled(), new Repo()];
  repo.git('worktree', 'add', '--quiet', linked.path);
  expect(titlesOf(linked, 'label:urgent')).toEqual(['Add file2']);
});

test.each(['topics', 'placed', 'words_data', 'progress', 'layouts'])(
  'damage to the derived table %s is mended, with the work kept',
  (table) => {
    const repo = labelled();
    const before = queueOf(repo, 'add');
    overwriteTable(repo, table);
    expect([queueOf(repo, 'add'), soundness(repo)]).toEqual([before, 'ok']);
    expect(before.map(({ labels }) => labels)).toEqual([['urgent'], [], []]);
  },
);

test.each([
  ['is no database', (repo) => fs.writeFileSync(storeOf(repo), 'notes\n'.repeat(999)), 'is damaged'],
  ['is cut off', (repo) => fs.truncateSync(storeOf(repo), 70_000), 'is damaged'],
  ['has damaged work', (repo) => overwriteTable(repo, 'facts'), 'is damaged'],
  ['is newer', (repo) => inDatabase(repo, (db) => db.exec('PRAGMA user_version = 2')), 'newer patchdesk'],
])('a store that %s is reported and left alone', (_, harm, cause) => {
  const repo = labelled();
  harm(repo);
  const before = bytesOf(storeOf(repo));
  expect(repo.patchdesk(['queue', '--rebuild'])).toMatchObject({
    status: 128,
    stderr: expect.stringContaining(cause),
  });
  expect(bytesOf(storeOf(repo)) === before).toBe(true);
});

test('removing by a query gives the space back, and needs a query', () => {
  const repo = Repo.create({ a: '' });
  add(repo, ...manyPatches(200, 200), posted('[PATCH] Add kept', { id: 'kept', by: 'other' }));
  const before = fs.statSync(storeOf(repo)).size;
  expect(repo.patchdesk(['queue', '--remove']).stderr).toContain('needs a query');
  expect(repo.patchdesk(['queue', '--remove', 'from:author']).stdout).toContain('Removed 200 series');
  expect([titlesOf(repo, '--all'), storedMails(repo)]).toEqual([['Add kept'], 1]);
  expect(fs.statSync(storeOf(repo)).size).toBeLessThan(before / 4);
});

test('a series is saved as the mbox that it came in', () => {
  const repo = Repo.create({ a: '' });
  const thread = [
    posted('[PATCH] Add one', { id: 'one', message: 'Zoë says:\n>From here on, it is quoted.' }),
    written('Re: [PATCH] Add one', { id: 'r', parent: 'one', by: 'reviewer' }),
  ];
  add(repo, ...thread, ...manyPatches(30, 1));
  expect(repo.patchdesk(['queue', '--mbox', 'path:one']).stdout).toBe(thread.join(''));
});

test('a mail cannot send commands to the terminal', () => {
  const repo = Repo.create({ a: '' });
  add(repo, posted('[PATCH] =?utf-8?q?=1B]0;title=07?= Add one', { id: 'one' }));
  const { stdout } = repo.patchdesk(['queue']);
  expect([stdout.includes('Add one'), stdout.includes('\x1b')]).toEqual([true, false]);
});
