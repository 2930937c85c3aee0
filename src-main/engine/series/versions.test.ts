import { describe, expect, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { add, posted, queueOf, written } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';
import { readLetters } from '../input/read';
import { describeLetter } from '../queue/entry';
import { tiesOf } from '../queue/ties';
import { groupLetters } from './group';

const lettersOf = (mails: string[]) =>
  readLetters({ name: 'm', content: Buffer.from(mails.join('')) }, { literal: false });

const outline = (...mails: string[]) =>
  groupLetters(lettersOf(mails)).series.map((versions) =>
    versions.map(
      ({ version, total, patches }) =>
        `v${version} of ${total}: ${patches.map(({ number, mail }) => `${number}${mail.messageId.split('@')[0]}`).join(' ')}`,
    ),
  );

describe('a patch that is added', () => {
  const sent = [
    posted('[PATCH 1/2] Add a', { id: 'a' }),
    posted('[PATCH 2/2] Add b', { id: 'b', parent: 'a' }),
  ];
  const later = (tag: string, id: string, parent?: string) =>
    posted(`[PATCH ${tag}] Add ${id[0]}`, { id, parent, on: 0.5 });

  test.each([
    ['as 3/2', [later('3/2', 'c', 'b')], ['v1 of 3: 1a 2b 3c']],
    ['as 1.5/2', [later('1.5/2', 'c', 'a')], ['v1 of 3: 1a 2c 3b']],
    ['as 0.5/2 and 3/2', [later('0.5/2', 'c', 'a'), later('3/2', 'd', 'b')], ['v1 of 4: 1c 2a 3b 4d']],
    ['as 3/3', [later('3/3', 'c', 'b')], ['v1 of 3: 1a 2b 3c']],
    ['without a thread', [later('3/2', 'c')], ['v1 of 3: 1a 2b 3c']],
    ['after one that is missing', [later('4/2', 'd', 'b')], ['v1 of 4: 1a 2b 4d']],
    [
      'and sent again',
      [later('3/2', 'c', 'b'), later('v2 3/2', 'c2', 'c')],
      ['v1 of 3: 1a 2b 3c', 'v2 of 3: 1a 2b 3c2'],
    ],
    [
      'before a partial reroll',
      [later('1.5/2', 'c', 'a'), later('v2 2/2', 'b2', 'b')],
      ['v1 of 3: 1a 2c 3b', 'v2 of 3: 1a 2c 3b2'],
    ],
  ])('%s joins its series', (_, added, versions) => {
    expect(outline(...sent, ...added)).toEqual([versions]);
  });

  test('is applied in its place, and is in the queue', () => {
    const repo = Repo.create({ x: '' });
    const mails = [...sent, later('3/2', 'd', 'b'), later('1.5/2', 'c', 'a')];
    for (const each of mails.toReversed()) add(repo, each);
    expect(queueOf(repo, '--all')).toMatchObject([{ versions: [{ total: 4, missing: [] }] }]);
    repo.patchdesk(['am', '--series'], mails.join(''));
    expect(repo.subjects).toEqual(['Add a', 'Add c', 'Add b', 'Add d']);
  });
});

describe('a version with another title', () => {
  const diffOf = (path: string, ...names: string[]) =>
    newFileDiff(path, names.map((name) => `call_the_function(${name});`).join('\n+')).replace(
      '+1 @@',
      `+1,${names.length} @@`,
    );
  const first = posted('[PATCH] net: fix a leak in open', {
    id: 'one',
    diff: diffOf('net.c', 'a', 'b', 'c'),
  });
  const second = (sent, subject = 'net: free the buffer on failure') =>
    posted(`[PATCH v2] ${subject}`, { id: 'two', on: 20, ...sent });
  const LINK = 'Why.\n---\nv1: https://example.org/r/one@example.org/T/';

  test.each([
    ['most of its changed lines', second({ diff: diffOf('net.c', 'a', 'b', 'd') })],
    [
      'a link to the first, whoever sends it',
      second({ by: 'other', on: 400, message: LINK, diff: diffOf('net.c', 'x') }),
    ],
  ])('is linked by %s, also in the queue', (_, next) => {
    expect(outline(first, next)).toEqual([['v1 of 1: 1one', 'v2 of 1: 1two']]);
    const [ours, theirs] = lettersOf([first, next]).map((letter) => tiesOf(describeLetter(letter, 0).entry));
    expect(ours.filter((tie) => theirs.includes(tie))).not.toEqual([]);
  });

  test('is linked by a link in its cover letter', () => {
    const cover = written(
      '[PATCH v2 0/1] Other words',
      { id: 'cover', on: 9 },
      'Link to v1:\n https://example.org/one%40example.org',
    );
    expect(
      outline(first, cover, posted('[PATCH v2 1/1] Add b', { id: 'b', parent: 'cover', on: 9 })),
    ).toHaveLength(1);
  });

  test.each([
    [
      'only a file and half a title',
      [second({ on: 1, diff: diffOf('net.c', 'x', 'y') }, 'net: fix a leak in close')],
    ],
    ['lines, but no file', [second({ diff: diffOf('disk.c', 'a', 'b', 'c') })]],
    ['lines, but not the sender', [second({ by: 'other', diff: diffOf('net.c', 'a', 'b', 'c') })]],
    ['lines, a year later', [second({ on: 365, diff: diffOf('net.c', 'a', 'b', 'c') })]],
    ["only a link to another's work", [second({ by: 'other', message: LINK, diff: diffOf('disk.c', 'x') })]],
    [
      'lines with a series that has its own v2',
      [
        second({ diff: diffOf('net.c', 'a', 'b', 'c') }),
        second({ id: 'own', on: 2, diff: diffOf('net.c', 'e') }, 'net: fix a leak in open'),
      ],
    ],
  ])('is not linked if it shares %s', (_, others) => {
    expect(outline(first, ...others)).toHaveLength(2);
  });
});
