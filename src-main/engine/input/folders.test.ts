/** Patches as distributions keep them: in folders and archives, with a series file, and with DEP-3 headers. */
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { mail, newFileDiff, patchMail, threaded } from '../../../test/mails';
import { PACKERS, xz } from '../../../test/packing';
import { queueOf } from '../../../test/queue';
import { Repo, numbered, scratchFile } from '../../../test/sandbox';
import { readLetters, readLettersInPieces } from './read';

const ANN = 'Ann Writer <ann@example.org>';
const QUILT = {
  'patches/series':
    '# From upstream\r\nzeta.patch\n\n  sub/bare -p0 # until 2.0\ndeep.diff -p2\n#off.patch\nalpha.patch\n',
  'patches/zeta.patch': patchMail('[PATCH v3 7/9] Add zeta', 'x', threaded('zeta', 'cover')),
  'patches/sub/bare': `Description: Add bare\nAuthor: ${ANN}\n\n--- /dev/null\n+++ lib/bare\n@@ -0,0 +1 @@\n+x\n`,
  'patches/deep.diff': mail({ Subject: 'Add deep' }, newFileDiff('project/deep', 'x')),
  'patches/off.patch': patchMail('[PATCH] Add off', 'x'),
  'patches/alpha.patch': patchMail('[PATCH 1/2] Add alpha', 'x'),
};
const IN_ORDER = ['Add zeta', 'Add bare', 'Add deep', 'Add alpha'];
const quiltFolder = (changes = {}) => join(Repo.create({ ...QUILT, ...changes }).path, 'patches');

describe('a series file', () => {
  test.each([
    ['in a folder', () => [quiltFolder()]],
    ['with --series', () => ['--series', quiltFolder()]],
    ['that is named itself', () => [join(quiltFolder(), 'series')]],
    ['in an archive', () => ['--series', scratchFile('p', PACKERS['tar.xz'](QUILT))]],
  ])('gives the order and the -p, %s', (_, argumentsOf) => {
    const repo = Repo.create({ a: '' });
    const { stderr } = repo.patchdesk(['am', ...argumentsOf()]);
    expect([repo.subjects, repo.git('ls-files')], stderr).toEqual([
      IN_ORDER,
      'a\nalpha\ndeep\nlib/bare\nzeta',
    ]);
  });

  test('makes one series in the queue', () => {
    const repo = Repo.create({ a: '' });
    repo.patchdesk(['add', quiltFolder()]);
    expect(queueOf(repo, '--all')).toMatchObject([
      { versions: [{ patches: IN_ORDER.map((subject) => ({ subject })) }] },
    ]);
  });

  test.each([
    ['zeta.patch\nlost.patch\n', 'lists lost.patch, which is not there'],
    ['zeta.patch\nalpha.patch -R\n', 'line 2: "-R"'],
    ['# Nothing.\n', 'lists no patch'],
  ])('that cannot be followed is refused: %j', (series, cause) => {
    const repo = Repo.create({ a: '' });
    const { status, stderr } = repo.patchdesk(['am', quiltFolder({ 'patches/series': series })]);
    expect([status, stderr, repo.subjects]).toEqual([128, expect.stringContaining(cause), []]);
  });
});

test.each([
  [
    'Description and From',
    `Description: Add n\n Why.\nFrom: ${ANN}\nForwarded: no\n\n`,
    'Why.\n\nForwarded: no',
  ],
  [
    'a folded description',
    `Description: Add n\n One.\n .\n Two:\n   code\nAuthor: ${ANN}\n\n`,
    'One.\n\nTwo:\n  code',
  ],
  [
    'a folded Subject and free text',
    `Subject: Add\n n\nAuthor: ${ANN}\n\nWhy.\n\nBug-Debian: 1\n\n`,
    'Why.\n\nBug-Debian: 1',
  ],
  ['the author first, in lower case', `author: ${ANN}\ndescription: Add n\n`, ''],
  [
    'the author in a second header',
    `Description: Add n\n\nWhy.\n\nOrigin: upstream\nFrom: ${ANN}\n\n`,
    'Why.\n\nOrigin: upstream',
  ],
  [
    'two authors',
    `Description: Add n\nAuthor: ${ANN}\nAuthor: Bob <bob@example.org>\n`,
    'Co-authored-by: Bob <bob@example.org>',
  ],
  ['comments', `#!/bin/sh\n# Description: Add n\n#  Why.\n# Author: ${ANN}\nexit 0\n`, 'Why.'],
  ['notes below "---"', `Description: Add n\nAuthor: ${ANN}\n---\nOrigin: <vendor|upstream>\n\n`, ''],
  ["git's form", `From: ${ANN}\nSubject: Add n\n\nWhy.\n\nOrigin: upstream\n\n`, 'Why.\n\nOrigin: upstream'],
])('a DEP-3 header with %s gives the author and the message', (_, header, body) => {
  const repo = Repo.create({ a: '' });
  const { stderr } = repo.patchdesk(['am'], `${header}--- /dev/null\n+++ b/n\n@@ -0,0 +1 @@\n+x\n`);
  expect(repo.git('log', '-1', '--format=%an <%ae>%n%B'), stderr).toBe(`${ANN}\nAdd n\n\n${body}`.trimEnd());
});

const PATCHES = {
  'out/0000-cover-letter.patch': mail({ Subject: '[PATCH 0/2] Both' }, 'Cover.'),
  'out/10-two.patch.gz': gzipSync(patchMail('[PATCH 2/2] Add two', 'x')),
  [`out/2-${'long-'.repeat(30)}one.patch`]: patchMail(
    '[PATCH 1/2] Add one',
    numbered(99).replaceAll('\n', ' x'),
  ),
  'out/README': 'Apply these.\n',
  '__MACOSX/out/._one.patch': '\0\x05',
};

describe.each(Object.keys(PACKERS))('a %s', (format) => {
  test('of patches is read as their folder', () => {
    const repo = Repo.create({ a: '' });
    const { stderr } = repo.patchdesk(['am'], PACKERS[format](PATCHES));
    expect(repo.subjects, stderr).toEqual(['Add one', 'Add two']);
  });

  test('that is cut off applies nothing', () => {
    const repo = Repo.create({ a: '' });
    const whole = PACKERS[format](PATCHES);
    const cut = whole.subarray(0, format === 'tar' ? 5120 : whole.length - 80);
    const { status, stderr } = repo.patchdesk(['am', scratchFile('cut', cut)]);
    expect([status, stderr, repo.subjects]).toEqual([
      128,
      expect.stringMatching(/cut is .* damaged or cut off/),
      [],
    ]);
  });
});

test('a zip with a changed byte is refused', () => {
  const zip = PACKERS.zip({ 'a.patch': patchMail('[PATCH] Add a', 'x') });
  zip[80] ^= 1;
  expect(() => readLetters({ name: 'p.zip', content: zip }, { literal: false })).toThrow('damaged');
});

test.each([
  [
    'a Maildir in a tar',
    () =>
      PACKERS.tar({
        'box/cur/1.host:2,S': patchMail('Add one', 'x'),
        'box/new/2.host': patchMail('Add two', 'x'),
      }),
  ],
  [
    'files of any name in a zip',
    () =>
      PACKERS.zip({ first: patchMail('Add one', 'x'), notes: 'Words.', second: patchMail('Add two', 'x') }),
  ],
  [
    'two xz files joined',
    () => Buffer.concat([xz(patchMail('Add one', 'x')), xz(patchMail('Add two', 'x'))]),
  ],
  [
    'a zip that is attached',
    () =>
      mail(
        { Subject: 'Patches', 'Content-Type': 'multipart/mixed; boundary=b' },
        `--b\n\nBoth.\n--b\nContent-Type: application/zip\nContent-Transfer-Encoding: base64\n\n${PACKERS.zip(PATCHES).toString('base64')}\n--b--`,
      ),
  ],
])('%s is read', (_, save) => {
  const repo = Repo.create({ a: '' });
  const { stderr } = repo.patchdesk(['am', scratchFile('saved', save())]);
  expect(repo.subjects, stderr).toEqual(['Add one', 'Add two']);
});

test('a long mailbox in an archive comes in pieces', () => {
  const mails = Array.from({ length: 40 }, (_, index) =>
    mail({ Subject: `Mail ${index}` }, numbered(10_000)),
  );
  const path = scratchFile('list.zip', PACKERS.zip({ 'list.mbox': mails.join('') }));
  const pieces = [...readLettersInPieces({ path }, { literal: false })];
  expect(pieces.flatMap(({ letters }) => letters.map(({ raw }) => raw))).toEqual(mails);
  expect(pieces.map(({ done, total }) => done === total).indexOf(true)).toBe(pieces.length - 1);
  expect(pieces.length).toBeGreaterThan(2);
});
