import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { mail, newFileDiff, patchMail } from '../../../test/mails';
import { xz } from '../../../test/packing';
import { Repo, numbered, scratchFile, scratchFolder, splitMails } from '../../../test/sandbox';
import { letterId } from '../mail/letter';
import { readLetters, readLettersInPieces } from './read';

const MESSAGE =
  'Say größer\n\nA reason that is long enough for a client to flow it onto a second line.\nFrom here on, René and Zoë find it better.';

function sent(message = MESSAGE) {
  const repo = Repo.create({ 'a.txt': numbered(9) });
  const patch = repo.mailsFor([[message, { 'a.txt': numbered(9, { 5: 'fünf = 5' }) }]]);
  const headerEnd = patch.indexOf('\n\n');
  const headers = patch.slice(0, headerEnd).replace(/\n(MIME-Version|Content-[\w-]+): .*/g, '');
  return { repo, patch, headers, body: patch.slice(headerEnd + 2), commit: repo.git('rev-parse', 'sent') };
}

const base64 = (text: string | Buffer) => Buffer.from(text).toString('base64').replace(/.{76}/g, '$&\n');
const multipart = (type: string, ...parts: string[]) =>
  `Content-Type: multipart/${type}; boundary=b\n\n${parts.map((part) => `--b\n${part}\n`).join('')}--b--\n`;
const CARRIER = 'From: Other <other@example.org>\nSubject: Fwd: have a look\n';
const UTF8 = 'Content-Type: text/plain; charset=utf-8';

const SEPARATOR = 'From other@example.org Mon Mar  3 10:00:00 2025\n';
const QUOTED = 'Content-Transfer-Encoding: quoted-printable';
const quoted = (text: string) =>
  Buffer.from(text)
    .toString('latin1')
    .replace(/[=\x80-\xff]/g, (byte) => `=${byte.charCodeAt(0).toString(16).toUpperCase()}`);

function smime(part: string, action: string, ...flags: string[]): string {
  const place = new Repo(scratchFolder());
  place.must('openssl', 'req -x509 -newkey rsa:2048 -nodes -subj /CN=t -keyout key -out cert'.split(' '));
  const keys = action === '-sign' ? ['-signer', 'cert', '-inkey', 'key'] : ['cert'];
  return place.must('openssl', ['smime', action, ...flags, ...keys], part).stdout;
}

const SAVED_AS = {
  'a byte-order mark': ({ patch }) => `\ufeff${patch}`,
  'UTF-16': ({ patch }) => Buffer.from(`\ufeff${patch.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16, big-endian': ({ patch }) => Buffer.from(patch, 'utf16le').swap16(),
  CRLF: ({ patch }) => patch.replaceAll('\n', '\r\n'),
  'lone CRs': ({ patch }) => patch.replaceAll('\n', '\r'),
  'lone CRs and a last line feed': ({ patch }) => `${patch.replaceAll('\n', '\r')}\n`,
  'lone CRs in its body': ({ headers, body }) =>
    `${headers}\n${UTF8}\nContent-Transfer-Encoding: base64\n\n${base64(body.replaceAll('\n', '\r'))}\n`,
  'a note on top': ({ patch }) => `Here it is:\n\n${patch}`,
  'base64 around it, as Gerrit serves it': ({ patch }) => Buffer.from(patch).toString('base64'),
  xz: ({ patch }) => xz(patch),
  'an opaque S/MIME signature': ({ headers, body }) =>
    `${headers}\n${smime(`${UTF8}\n\n${body}`, '-sign', '-nodetach')}`,
  'an opaque S/MIME signature, in pieces': ({ headers, body }) =>
    `${headers}\n${smime(`${UTF8}\n\n${body}`, '-sign', '-nodetach', '-stream')}`,
  'a stray byte in a line of UTF-8': ({ patch }) =>
    Buffer.from(Buffer.from(patch).toString('latin1').replace('\xc3\xa9', '\xe9'), 'latin1'),
  'its separator inside a quoted-printable attachment, in an mbox': ({ patch }) =>
    SEPARATOR +
    CARRIER +
    multipart('mixed', '\nSee the file.', `Content-Type: text/x-patch\n${QUOTED}\n\n${quoted(patch)}`),
  'its separator inside quoted-printable text, in an mbox': ({ patch }) =>
    `${SEPARATOR}${CARRIER}${QUOTED}\n\nLook:\n\n${quoted(patch)}`,
  gzip: ({ patch }) => gzipSync(patch),
  'a space at the end of each line': ({ patch }) => patch.replace(/(?<=.)$/gm, ' '),
  'no final newline': ({ patch }) => patch.slice(0, patch.indexOf('\n-- \n')),
  'prose and a code fence': ({ patch }) => `Try this:\n\n\`\`\`diff\n${patch}\`\`\`\nDoes it help?\n`,
  base64: ({ headers, body }) =>
    `${headers}\n${UTF8}\nContent-Transfer-Encoding: base64\n\n${base64(body)}\n`,
  'base64 with CRLF inside': ({ headers, body }) =>
    `${headers}\n${UTF8}\nContent-Transfer-Encoding: base64\n\n${base64(body.replaceAll('\n', '\r\n'))}\n`,
  'quoted-printable': ({ headers, body }) =>
    `${headers}\n${UTF8}\nContent-Transfer-Encoding: quoted-printable\n\n${body.replaceAll('=', '=3D').replaceAll('ü', '=C3=\n=BC')}`,
  'undeclared Latin-1': ({ headers, body }) => Buffer.from(`${headers}\n\n${body}`, 'latin1'),
  'format=flowed': ({ headers, body }) =>
    `${headers}\n${UTF8}; format=flowed\n\n${body.replace(/^( |From )/gm, ' $1').replace('flow it ', '$&\n')}`,
  'an HTML twin': ({ headers, body }) =>
    `${headers}\n${multipart('alternative', `${UTF8}\n\n${body}`, `Content-Type: text/html\n\n<pre>${body}</pre>`)}`,
  'a false multipart': ({ headers, body }) =>
    `${headers}\nContent-Type: multipart/mixed; boundary=none\n\n${body}`,
  'an attachment': ({ patch }) =>
    CARRIER +
    multipart(
      'mixed',
      '\nSee the file.',
      `Content-Type: application/octet-stream\nContent-Transfer-Encoding: base64\n\n${base64(patch)}`,
    ),
  'a forward': ({ patch }) =>
    CARRIER +
    multipart('mixed', '\nFYI', `Content-Type: message/rfc822\n\n${patch.replace(/^From .*\n/, '')}`),
  'a forward as message/global': ({ patch }) =>
    CARRIER +
    multipart('mixed', '\nFYI', `Content-Type: message/global\n\n${patch.replace(/^From .*\n/, '')}`),
  'a digest around it': ({ patch }) => CARRIER + multipart('digest', `\n${patch.replace(/^From .*\n/, '')}`),
  'spaces and a comment in its Content-Type': ({ headers, body }) =>
    iconv.encode(
      `${headers}\nContent-Type: text/plain; charset = cp850(DOS)\n\n${body.replace('ü', iconv.decode(Buffer.from('ü'), 'cp850'))}`,
      'cp850',
    ),
  'a boundary in pieces': ({ headers, body }) =>
    `${headers}\nContent-Type: multipart/mixed;\n boundary*0*=us-ascii''a%3D;\n boundary*1="b"\n\n--a=b\n${UTF8}\nContent-Transfer-Encoding: base64\n\n${base64(body)}\n--a=b--\n`,
  'an inline PGP signature': ({ headers, body }) =>
    `${headers}\n${UTF8}\n\n-----BEGIN PGP SIGNED MESSAGE-----\nHash: SHA256\n\n${body.replace(/^-/gm, '- -')}-----BEGIN PGP SIGNATURE-----\n\nAAAA\n-----END PGP SIGNATURE-----\n`,
  'a Mailman archive': ({ patch }) =>
    patch
      .replace(/^From: (.*) <.*>/m, 'From: author at example.org ($1)')
      .replace('\nFrom here', '\n>From here'),
  'git show': ({ repo }) => `${repo.git('show', 'sent')}\n`,
  'git show, in colour': ({ repo }) => `${repo.git('show', '--color', '--stat', '--patch', 'sent')}\n`,
  gitweb: ({ headers, body }) =>
    `${headers.replace(/^From .*\n/, '').replace(/Subject: .*/, 'Subject: Say größer')}\nX-Git-Url: x\n\nSay größer\n\n${body}`,
};

test.each(Object.keys(SAVED_AS))("a patch that comes with %s gives the author's commit", (kind) => {
  const original = sent();
  const file = scratchFile('saved', SAVED_AS[kind](original));
  const { repo, commit } = original;
  repo.forgetSent();
  const { stderr } = repo.patchdesk(['am', file]);
  expect(repo.head, `${stderr}${repo.git('show', '--format=fuller')}`).toBe(commit);
});

describe('several commits are taken in their order from', () => {
  const inFolder = (repo: Repo) => {
    const folder = scratchFolder();
    repo.git('format-patch', '--cover-letter', '-o', folder, 'main..sent');
    return folder;
  };
  const attached = (_: Repo, mails: string) =>
    scratchFile(
      'm.eml',
      CARRIER +
        multipart(
          'mixed',
          '\nBoth.',
          ...splitMails(mails).map((each) => `Content-Type: text/x-patch\n\n${each}`),
        ),
    );
  test.each([
    ['git log -p', (repo) => scratchFile('log', `${repo.git('log', '-p', 'main..sent')}\n`)],
    ['a format-patch folder with its cover letter', inFolder],
    ['the attachments of one mail', attached],
    [
      'an mbox with a space at the end of each line',
      (_, mails) => scratchFile('m', mails.replace(/(?<=.)$/gm, ' ')),
    ],
    [
      'an mbox whose separators say only "From "',
      (_, mails) => scratchFile('m', mails.replace(/^From \w{40} .*/gm, 'From ')),
    ],
    ["Apple Mail's export", (_, mails) => dirname(scratchFile('mbox', mails))],
    ['an mbox that has lost its first line', (_, mails) => scratchFile('m', mails.replace(/.*\n/, ''))],
    [
      'an mbox with no-break spaces in its separators',
      (_, mails) =>
        scratchFile(
          'm',
          mails.replace(/^From .*/gm, (line) => line.replaceAll(' ', '\u00a0')),
        ),
    ],
  ])('%s', (_, save) => {
    const repo = Repo.create({ a: '0\n' });
    const path = save(
      repo,
      repo.mailsFor([
        ['One', { a: '1\n' }],
        ['Two', { a: '2\n', b: 'new\n' }],
      ]),
    );
    const { stderr } = repo.patchdesk(['am', path]);
    expect(repo.head, stderr).toBe(repo.git('rev-parse', 'sent'));
  });
});

test('a diff that the message only quotes stays text', () => {
  const { repo, patch, commit } = sent(
    `Explain\n\nI tried this:\n\n${newFileDiff('quoted', 'x')}\nIt was worse.`,
  );
  repo.patchdesk(['am'], patch);
  expect([repo.head, repo.has('quoted')]).toEqual([commit, false]);
});

test('an author that a list rewrote is restored only when asked', () => {
  const headers = {
    From: 'Test Author via Devel <devel@example.org>',
    'Reply-To': 'Test Author <author@example.org>',
    Subject: '[PATCH] Add',
  };
  const patch = mail(
    headers,
    `Signed-off-by: Test Author <author@example.org>\n---\n${newFileDiff('n', 'x')}`,
  );
  const authors = ['proven', 'all'].map((level) => {
    const repo = Repo.create({ a: '' });
    repo.patchdesk(['am', `--repair=${level}`], patch);
    return repo.git('log', '-1', '--format=%ae');
  });
  expect(authors).toEqual(['devel@example.org', 'author@example.org']);
});

test.each([
  ['', 'is empty'],
  ['<!DOCTYPE html><html>diff --git a/a b/a</html>', 'web page'],
  ['Just some words.\n', 'no patch'],
  [newFileDiff('n', 'x'), 'without an author'],
  [gzipSync(numbered(999)).subarray(0, 99), 'cut off'],
  ['BZh91AY&SYxxxx', 'bzip2'],
])('a file that cannot be applied is named with its cause: %#', (content, cause) => {
  const repo = Repo.create({ a: '' });
  const before = repo.state;
  const { status, stderr } = repo.patchdesk(['am', scratchFile('thing', content)]);
  expect([status, stderr]).toEqual([128, expect.stringMatching(new RegExp(`thing.*${cause}`))]);
  expect(repo.state).toEqual(before);
});

const SCRUBBED =
  'See the file.\n-------------- next part --------------\nA non-text attachment was scrubbed...\n';

test.each([
  [
    /removed the attachment 0001-a.patch/,
    () =>
      mail(
        { Subject: 'A fix' },
        `${SCRUBBED}Name: 0001-a.patch\nType: text/x-patch\nURL: <http://example.org/a.bin>`,
      ),
  ],
  [/encrypted \(S\/MIME\)/, () => CARRIER + smime('\nSecret.\n', '-encrypt')],
  [
    /encrypted \(OpenPGP\)/,
    () =>
      CARRIER +
      multipart(
        'encrypted',
        'Content-Type: application/pgp-encrypted\n\nVersion: 1',
        'Content-Type: application/octet-stream\n\nAAAA',
      ),
  ],
  [/encrypted \(OpenPGP\)/, () => `${CARRIER}\n-----BEGIN PGP MESSAGE-----\n\nAAAA\n`],
  [
    /only HTML/,
    () =>
      mail(
        { Subject: '[PATCH] Add', 'Content-Type': 'text/html' },
        `<p>${newFileDiff('n', 'x').replaceAll('\n', '<br>')}`,
      ),
  ],
])('a mail whose patch cannot be had says why: %s', (cause, make) => {
  const [repo, content] = [Repo.create({ a: '' }), make()];
  expect(repo.patchdesk(['inspect'], content).stdout).toMatch(cause);
  expect(repo.patchdesk(['am'], content)).toMatchObject({
    status: 128,
    stderr: expect.stringMatching(cause),
  });
});

test('binary data that was left out is named', () => {
  const repo = Repo.create({ logo: Buffer.from('a\0') });
  const patch = repo.mailsFor([['Edit', { logo: Buffer.from('b\0') }]], '--no-binary');
  repo.forgetSent();
  expect(repo.patchdesk(['am'], patch)).toMatchObject({
    status: 128,
    stderr: expect.stringMatching(/leaves out .*'logo'/),
  });
});

test('a folder name that no disk takes does not hide the other patches', () => {
  const mails = patchMail(`[PATCH 1/2] Add ${'n'.repeat(300)}/a`, 'x') + patchMail('[PATCH 2/2] Add b', 'x');
  const { stdout, stderr } = Repo.create({ a: '' }).patchdesk(['inspect'], mails);
  expect(stdout, stderr).toMatch(/clean +Add b/);
});

test('a file with CRLF line ends keeps them', () => {
  const repo = Repo.create({ a: 'one\r\ntwo\r\n' });
  repo.patchdesk(['am'], repo.mailsFor([['Edit', { a: 'one\r\n2\r\n' }]]));
  expect(repo.head).toBe(repo.git('rev-parse', 'sent'));
});

test('a patch to a file outside the cone of a blobless clone applies', () => {
  const origin = Repo.create({ 'src/a': numbered(5) });
  const patch = origin.mailsFor([['Edit', { 'src/a': numbered(5, { 3: 'x' }) }]]);
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const clone = new Repo();
  origin.git('clone', '--quiet', '--filter=blob:none', '--sparse', `file://${origin.path}`, clone.path);
  clone.patchdesk(['am'], patch);
  expect(clone.head).toBe(origin.git('rev-parse', 'sent'));
});

test.each([
  ['"---"', '[PATCH] Add n', 'Why.\n---\nMore.\n\nSigned-off-by: A <a@example.org>\n'],
  ['--scissors', 'Re: n is missing', 'Try this.\n\n-- >8 --\nSubject: Add n\n\n'],
  ['--keep-non-patch', '[PATCH] [ABC-12] Add n', 'Why.\n'],
])('am and inspect mention the other reading: %s', (mention, Subject, text) => {
  const [repo, patch] = [Repo.create({ a: '' }), mail({ Subject }, `${text}---\n${newFileDiff('n', 'x')}`)];
  expect(repo.patchdesk(['inspect'], patch).stdout).toContain(mention);
  expect(repo.patchdesk(['am'], patch)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(mention),
  });
});

test('a multipart that was cut off does not swallow the next mail, though that has its boundary', () => {
  const whole = SEPARATOR + CARRIER + multipart('mixed', '\nWords.');
  const content = Buffer.from(whole.replace('--b--\n', '') + patchMail('Add a', 'x') + whole);
  expect(readLetters({ name: 'm', content }, { literal: false })).toHaveLength(3);
});

test('a piece of a long mailbox does not end inside an attachment', () => {
  const enclosed = patchMail('[PATCH] Add a', 'x='.repeat(200_000));
  const carrier =
    SEPARATOR +
    CARRIER +
    multipart('mixed', `Content-Type: message/rfc822\n${QUOTED}\n\n${quoted(enclosed)}`);
  const letters = readLetters({ path: scratchFile('long', carrier.repeat(4)) }, { literal: false });
  expect(letters.map(({ raw }) => raw.trimEnd() === enclosed.trimEnd())).toEqual([true, true, true, true]);
});

test('a missing ancestor in a shallow clone is named as such', () => {
  const { repo, patch } = sent();
  repo.commit('Drift', { 'a.txt': numbered(9, { 4: 'four' }) });
  const shallow = new Repo();
  repo.git('clone', '--depth=1', `file://${repo.path}`, shallow.path);
  expect(shallow.patchdesk(['am', '-3'], patch).stderr).toContain('shallow clone');
});

test('a mailbox that is read in pieces gives the mails that it gives whole', () => {
  const sizes = [10, 3_000_000, 10, 9_000_000, 500_000, 10];
  const content = Buffer.from(
    sizes
      .map((size, index) => mail({ Subject: `Mail ${index}` }, 'From here on.\n'.repeat(size / 14 + 1)))
      .join(''),
  );
  const pieces = [...readLettersInPieces({ path: scratchFile('long', content) }, { literal: false })];
  const whole = readLetters({ name: 'long', content }, { literal: false });
  expect([pieces.length > 1, pieces.at(-1).done, whole.length]).toEqual([true, content.length, sizes.length]);
  expect(pieces.flatMap(({ letters }) => letters.map(letterId))).toEqual(whole.map(letterId));
});

test('a patch that was saved in a charset that cannot be told is refused with that cause', () => {
  const repo = Repo.create({ a: 'café\n' });
  const saved = iconv.encode(repo.mailsFor([['Edit', { a: 'café ü\n' }]]), 'gbk');
  expect(repo.patchdesk(['am'], saved)).toMatchObject({
    status: 128,
    stderr: expect.stringContaining('another charset'),
  });
});
