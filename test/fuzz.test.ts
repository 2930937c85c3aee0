import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseSeries } from '../src-main/engine/input/quilt';
import { readLetters } from '../src-main/engine/input/read';
import { applyDelta, encodeDelta } from '../src-main/engine/objects/delta';
import { Problem, orProblem } from '../src-main/engine/problem';
import { parseQuery } from '../src-main/engine/queue/query';
import { Adding } from '../src-main/engine/store/adding';
import { listRows } from '../src-main/engine/store/listing';
import { Store } from '../src-main/engine/store/store';
import { seeded } from './generated';
import { mail, patchMail, threaded } from './mails';
import { PACKERS } from './packing';
import { engineReader } from './reading';
import { Repo, numbered } from './sandbox';

const TOKENS = [
  ...[
    '\n',
    '\n\n',
    '\r\n',
    '\0',
    '\xff',
    ' ',
    '\t',
    '"',
    '\\',
    '=?utf-8?b?',
    '?=',
    '=\n',
    '--',
    '\n---\n',
    '99999999999999999999',
    '-1',
    '0',
  ],
  ...[
    '\nFrom x Mon Sep 17 00:00:00 2001\n',
    '\nContent-Type: multipart/mixed; boundary=',
    '\nContent-Type: message/rfc822\n',
    'charset=constructor',
  ],
  ...[
    '\nContent-Transfer-Encoding: base64\n',
    '\n@@ -0,0 +1 @@\n',
    '\n\\ No newline at end of file\n',
    '\nrename from ',
    '\nnew file mode 160000\n',
  ],
  ...[
    '/dev/null',
    '\nGIT binary patch\ndelta 9\n',
    '\ndiff --git ',
    '\n-- >8 --\n',
    '__proto__',
    '\ncommit ',
    '\n# HG changeset patch\n',
  ],
  ...[
    '\n@@\n',
    '\n***************\n',
    '\nIndex: ',
    '\t(nonexistent)',
    '\x1b[31m',
    '\r',
    '\nDescription: ',
    ' -p',
    '\n#',
  ],
  ...[
    '\nContent-Type: text/html\n',
    '\nContent-Type: application/pkcs7-mime\n',
    '\n-----Original Message-----\n',
    '1.5/',
    '../',
  ],
];

const mutation = fc.record({
  at: fc.nat(100_000),
  remove: fc.oneof(fc.nat(3), fc.nat(200)),
  insert: fc.oneof(
    fc.constantFrom(...TOKENS),
    fc.uint8Array({ maxLength: 6 }).map((bytes) => Buffer.from(bytes).toString('latin1')),
  ),
});

const damaged = (...seeds: string[]) =>
  fc
    .tuple(fc.constantFrom(...seeds), fc.array(fc.noBias(mutation), { minLength: 1, maxLength: 5 }))
    .map(([seed, mutations]) =>
      mutations.reduce((done, { at, remove, insert }) => {
        const start = at % (done.length + 1);
        return done.slice(0, start) + insert + done.slice(start + remove);
      }, seed),
    );

/** Fails for an error that is not typed, and unless some inputs are read and some refused. */
function expectResultsOrProblems(
  inputs: fc.Arbitrary<string>,
  read: (text: string) => unknown,
  runs: number,
): void {
  const refused = new Set<boolean>();
  fc.assert(
    fc.property(inputs, (text) => void refused.add(orProblem(() => read(text)) instanceof Problem)),
    seeded(runs),
  );
  expect([...refused].sort()).toEqual([false, true]);
}

test('any damage to a mailbox gives a result or a typed error', async () => {
  const repo = Repo.create({ a: numbered(20), b: numbered(9), bin: Buffer.alloc(3000, 'ab\0') });
  const commits = [
    ['Größer\n\nWhy.', { a: numbered(20, { 3: '\tx', 18: 'y' }) }],
    ['Move', { b: null, 'ü/c': numbered(9), link: { link: 'a' }, bin: Buffer.alloc(3010, 'ab\0') }],
  ];
  const seeds = [[], ['--attach=b'], ['--thread', '--cover-letter']].map((flags) =>
    Buffer.from(repo.mailsFor(commits, ...flags).replace(/\.\d{10}\.git\./g, '.git.')).toString('latin1'),
  );
  seeds.push(repo.git('log', '-p', 'sent'), repo.git('diff', 'main', 'sent'));
  const bare = repo.git('diff', '--no-prefix', 'main', 'sent', '--', 'a').replace(/^index .*\n/m, '');
  const context =
    '*** a\n--- a\n***************\n*** 2,4 ****\n  line 2\n! line 3\n  line 4\n--- 2,4 ----\n  line 2\n! x\n  line 4\n';
  seeds.push(
    `Description: Edit\n Why.\n .\nAuthor: A <a@example.org>\n\n${bare}\n`,
    mail({ Subject: '[PATCH v2 3/2] Edit', ...threaded('a') }, context) +
      mail(
        { Subject: 'AW: Edit', 'Content-Type': 'text/html', ...threaded('b', 'a') },
        '<p>Good.<blockquote>Why.',
      ),
    mail({ Subject: 'Edit' }, `Index: a\n===\n${bare.replace(/^@@.*/gm, '@@').replace(/.*\n/, '')}\n`),
  );
  repo.forgetSent();
  const { read, close } = await engineReader(repo.path);
  const outcomes = new Set<string>();
  const property = fc.asyncProperty(damaged(...seeds), fc.boolean(), async (text, literal) => {
    for (const kind of await read(Buffer.from(text, 'latin1'), literal)) outcomes.add(kind);
  });
  await fc.assert(property, seeded(800)).finally(close);
  expect([...outcomes]).toEqual(expect.arrayContaining(['clean', 'failed', 'conflict', 'unknown-format']));
  expect(outcomes).not.toContain('internal');
});

test('any damage to an archive gives letters or a typed error', () => {
  const files = { 'p/series': 'a.patch -p1\n', 'p/a.patch': patchMail('[PATCH] Add a', 'x') };
  const seeds = [PACKERS.zip(files), PACKERS.tar(files).subarray(0, 5632), PACKERS['tar.gz'](files)];
  const read = (text: string) =>
    readLetters({ name: 'input', content: Buffer.from(text, 'latin1') }, { literal: false });
  expectResultsOrProblems(damaged(...seeds.map((seed) => seed.toString('latin1'))), read, 500);
});

test('any damage to a series file gives entries or a typed error', () => {
  const seed = '# Fixes\na.patch\nsub/b.patch -p0 # why\n#c.patch\n';
  expectResultsOrProblems(damaged(seed), (text) => parseSeries(text, 'series'), 1000);
});

test('any search gives rows or a typed error', () => {
  const store = Store.inMemory();
  new Adding(store).addNow(
    readLetters({ name: 'm', content: Buffer.from(patchMail('[PATCH] Add a', 'x')) }, { literal: false }),
  );
  const seed =
    'add -"a phrase" from:ann path:src/* prefix:rfc label:x is:open after:2024-03 before:7d NEAR(a*) ^a OR %_';
  const search = (query: string) =>
    listRows(
      store,
      { now: 0, staleDays: 90, stamp: '' },
      { view: 'all-topics', terms: parseQuery(query, 0) },
    );
  expectResultsOrProblems(damaged(seed), search, 500);
  store.close();
});

test('a delta gives back its result, and a damaged one is refused or has its stated size', () => {
  const bytes = fc.uint8Array({ minLength: 1, maxLength: 100 }).map((array) => Buffer.from(array));
  const property = fc.property(bytes, bytes, fc.nat(), fc.nat(255), (base, added, at, byte) => {
    const result = Buffer.concat([added, base]);
    const delta = encodeDelta(base.length, [added, { from: 0, length: base.length }]);
    expect(applyDelta(base, delta)).toEqual(result);
    delta[3 + (at % (delta.length - 3))] = byte;
    expect([undefined, result.length]).toContain(applyDelta(base, delta)?.length);
  });
  fc.assert(property, seeded(2000));
});
