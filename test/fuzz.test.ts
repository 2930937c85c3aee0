import fc from 'fast-check';
import { expect, test } from 'vitest';
import { applyDelta, encodeDelta } from '../src-main/engine/objects/delta';
import { seeded } from './generated';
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
];

const mutation = fc.record({
  at: fc.nat(100_000),
  remove: fc.oneof(fc.nat(3), fc.nat(200)),
  insert: fc.oneof(
    fc.constantFrom(...TOKENS),
    fc.uint8Array({ maxLength: 6 }).map((bytes) => Buffer.from(bytes).toString('latin1')),
  ),
});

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
  repo.forgetSent();
  const { read, close } = await engineReader(repo.path);
  const outcomes = new Set<string>();
  const cases = fc.tuple(
    fc.constantFrom(...seeds),
    fc.array(fc.noBias(mutation), { minLength: 1, maxLength: 5 }),
    fc.boolean(),
  );
  const property = fc.asyncProperty(cases, async ([seed, mutations, literal]) => {
    const text = mutations.reduce((done, { at, remove, insert }) => {
      const start = at % (done.length + 1);
      return done.slice(0, start) + insert + done.slice(start + remove);
    }, seed);
    for (const kind of await read(Buffer.from(text, 'latin1'), literal)) outcomes.add(kind);
  });
  await fc.assert(property, seeded(600)).finally(close);
  expect([...outcomes]).toEqual(expect.arrayContaining(['clean', 'failed', 'conflict', 'unknown-format']));
  expect(outcomes).not.toContain('internal');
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
