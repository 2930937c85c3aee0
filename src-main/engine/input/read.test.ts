import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { mail, newFileDiff } from '../../../test/mails';
import { Repo, numbered, scratchFile, scratchFolder, splitMails } from '../../../test/sandbox';
import { letterId } from '../mail/letter';
import { readLetters, readLettersInPieces } from './read';

const MESSAGE =
  'Say größer\n\nA reason that is long enough for a client to flow it onto a second line.\nFrom here on, it is better.';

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

const SAVED_AS = {
  'a byte-order mark': ({ patch }) => `\ufeff${patch}`,
  'UTF-16': ({ patch }) => Buffer.from(`\ufeff${patch.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16, big-endian': ({ patch }) => Buffer.from(patch, 'utf16le').swap16(),
  CRLF: ({ patch }) => patch.replaceAll('\n', '\r\n'),
  'lone CRs': ({ patch }) => patch.replaceAll('\n', '\r'),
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
])('a file that cannot be applied is named with its cause: %#', (content, cause) => {
  const repo = Repo.create({ a: '' });
  const before = repo.state;
  const { status, stderr } = repo.patchdesk(['am', scratchFile('thing', content)]);
  expect([status, stderr]).toEqual([128, expect.stringMatching(new RegExp(`thing.*${cause}`))]);
  expect(repo.state).toEqual(before);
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
