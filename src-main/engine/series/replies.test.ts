import { describe, expect, test } from 'vitest';
import { mail, newFileDiff, patchMail, threaded } from '../../../test/mails';
import { Repo, scratchFile } from '../../../test/sandbox';
import { readLetters } from '../input/read';
import { groupLetters } from './group';
import { parseTags } from './tags';

const BOB = 'Bob Reader <bob@example.org>';
const AUTHOR = 'Test Author <author@example.org>';
const TAG = `Reviewed-by: ${BOB}`;
const original = patchMail('[PATCH] Add a', 'x', threaded('a'));
const unquoted = original.slice(original.indexOf('\n\n') + 2).replace('Why.', 'Why.\n[Bob] A bit terse.');
const answer = (Subject: string, body: string, headers = {}) =>
  mail({ From: BOB, Subject, ...threaded('answer', 'a'), ...headers }, body);
const OUTLOOK = `-----Original Message-----\nFrom: ${AUTHOR}\nSent: Monday, March 3, 2025 10:01 AM\nSubject: [PATCH] Add a\n\n`;
const outlookReply = answer('RE: [PATCH] Add a', `${TAG}\n\n${OUTLOOK}${unquoted}`);

const outline = (...mails: string[]) =>
  groupLetters(
    readLetters({ name: 'm', content: Buffer.from(mails.join('')) }, { literal: false }),
  ).series.map((versions) =>
    versions.map(({ version, patches }) => `v${version}, ${patches[0].replies.length} replies`),
  );

test.each([
  'Odp: [PATCH] x',
  '回复：[PATCH] x',
  'R: [PATCH] x',
  'Re[2]: x',
  'RE : x',
  'Отв: x',
  '[dev] YNT: Fwd: x',
])('"%s" is a reply', (subject) => {
  expect(parseTags(Buffer.from(subject).toString('latin1'))).toMatchObject({ isReply: true, title: 'x' });
});

test.each(['[PATCH] R: x', 'res: x', 'WG: [PATCH] x'])('"%s" is none', (subject) => {
  expect(parseTags(subject).isReply).toBe(false);
});

describe('a top-posted reply with the patch below it', () => {
  test.each([
    ['from Outlook', 'RE: [PATCH] Add a', OUTLOOK],
    ['without its "Re:"', '[PATCH] Add a', OUTLOOK],
    [
      'in German',
      'AW: [PATCH] Add a',
      `-----Ursprüngliche Nachricht-----\nVon: ${AUTHOR}\nGesendet: Montag, 3. März 2025 10:01\nBetreff: [PATCH] Add a\n\n`,
    ],
    ['in a language that we do not know', 'Ateb: [PATCH] Add a', ''],
    ['below an attribution', '[PATCH] Add a', `On 3 Mar 2025 at 10:01, ${AUTHOR} wrote:\n\n`],
  ])('%s gives its trailer, and nothing else', (_, subject, lead) => {
    const repo = Repo.create({ b: '' });
    const thread = original + answer(subject, `Fine.\n\n${TAG}\n\n${lead}${unquoted}`);
    expect(outline(thread)).toEqual([['v1, 1 replies']]);
    repo.patchdesk(['am', '--series'], thread);
    expect(repo.git('log', '-1', '--format=%ae%n%B')).toBe(
      `author@example.org\nAdd a\n\nWhy.\n\nSigned-off-by: ${AUTHOR}\n${TAG}`,
    );
  });

  test('is left out by a plain am, and refused alone', () => {
    const repo = Repo.create({ b: '' });
    expect(repo.patchdesk(['am'], outlookReply)).toMatchObject({
      status: 128,
      stderr: expect.stringContaining('is no patch'),
    });
    expect(repo.patchdesk(['am'], original + outlookReply)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Left out the reply of Bob'),
    });
    expect(repo.subjects).toEqual(['Add a']);
  });

  test('differs from a forward', () => {
    const repo = Repo.create({ b: '' });
    repo.patchdesk(
      ['am'],
      outlookReply.replace('RE: ', 'FW: ').replace(/^Sent: .*/m, 'Date: Mon, 3 Mar 2025 10:01:00 +0000'),
    );
    expect(repo.git('log', '-1', '--format=%ae %s')).toBe('author@example.org Add a');
  });
});

describe('a suggested diff', () => {
  const words = `You wrote:\n> +x\n\nÜberdies:\n\n${newFileDiff('b', 'y=1')}`;

  test.each([
    ['with "Re:"', 'Re: [PATCH] Add a', BOB],
    ['without it', '[PATCH] Add a', BOB],
    ['by the author', '[PATCH] Add a', AUTHOR],
  ])('%s is no version and no series', (_, subject, From) => {
    expect(outline(original, answer(subject, words, { From }))).toEqual([['v1, 1 replies']]);
  });

  test('is known by its subject where the threading is lost', () => {
    const unthreaded = mail({ From: BOB, Subject: 'Re: [PATCH] Add a', ...threaded('answer') }, words);
    expect(outline(original, unthreaded)).toEqual([['v1, 1 replies']]);
  });

  test('is applied only on request', () => {
    const repo = Repo.create({ c: '' });
    const thread = scratchFile('m', original + answer('Re: [PATCH] Add a', words));
    repo.patchdesk(['am', thread]);
    expect([repo.subjects, repo.has('b')]).toEqual([['Add a'], false]);
    expect(JSON.parse(repo.patchdesk(['inspect', '--json', thread]).stdout).suggestions).toMatchObject([
      { sender: BOB },
    ]);
    repo.patchdesk(['am'], repo.patchdesk(['inspect', '--suggestion=1', thread]).bytes);
    expect([repo.git('log', '-1', '--format=%an%n%B'), repo.read('b')]).toEqual([
      'Bob Reader\nSuggestion for "Add a"\n\nÜberdies:',
      'y=1\n',
    ]);
    expect(repo.patchdesk(['inspect', '--suggestion=2', thread]).stderr).toContain('the input holds 1');
  });
});

test.each(['[PATCH] Add a', 'Re: [PATCH v2] Add a'])(
  'the author\'s patch "%s" in answer to the first is its next version',
  (subject) => {
    expect(outline(original, patchMail(subject, 'y', threaded('again', 'a')))).toEqual([
      ['v1, 0 replies', 'v2, 0 replies'],
    ]);
  },
);

test('a trailer in a reply that has only HTML counts, unless it is quoted', () => {
  const html = `<div>Good.<br>Reviewed-by: Bob&nbsp;Reader &lt;<a href="mailto:bob@example.org">bob@example.org</a>&gt;</div><blockquote><p>Acked-by: Q &lt;q@example.org&gt;</p></blockquote>`;
  const repo = Repo.create({ b: '' });
  repo.patchdesk(
    ['am', '--series'],
    original + answer('Re: [PATCH] Add a', html, { 'Content-Type': 'text/html' }),
  );
  expect(repo.git('log', '-1', '--format=%(trailers)')).toBe(`Signed-off-by: ${AUTHOR}\n${TAG}`);
});

test.each([
  [
    'an appended patch',
    `Fine.\n\nAm 3.3.2025 um 10:01 schrieb ${AUTHOR}:\n\nWhy.\n\n${TAG}\nSigned-off-by: ${AUTHOR}\n`,
    '',
  ],
  ['a quotation that was deleted', `On 3/3/25 10:01, ${AUTHOR} wrote:\n\n${TAG}\n`, `\n${TAG}`],
])('a trailer below %s', (_, body, taken) => {
  const repo = Repo.create({ b: '' });
  repo.patchdesk(['am', '--series'], original + answer('Re: [PATCH] Add a', body));
  expect(repo.git('log', '-1', '--format=%(trailers)')).toBe(`Signed-off-by: ${AUTHOR}${taken}`);
});
