import { describe, expect, test } from 'vitest';
import { mail, newFileDiff, threaded } from '../../../test/mails';
import { add, posted, queueOf, statesOf, titlesOf, written } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';

const REVIEWED = 'Reviewed-by: Test reviewer <reviewer@example.org>';
const patch = (name: string, more = {}) => posted(`[PATCH] Add ${name}`, { id: name, ...more });
const answer = (name: string, by: string, on: number, body = 'Why so?', parent = name) =>
  written(`Re: [PATCH] Add ${name}`, { id: `${by}-${name}`, parent, by, on }, body);

test('the last word says whose turn it is, and why', () => {
  const repo = Repo.create({ a: '' });
  add(
    repo,
    patch('new'),
    ...[patch('asked'), answer('asked', 'reviewer', 1)],
    ...[patch('answered'), answer('answered', 'reviewer', 1)],
    answer('answered', 'author', 2, 'Because.', 'reviewer-answered'),
    ...[patch('vouched'), answer('vouched', 'reviewer', 1, REVIEWED)],
    ...[patch('quoted'), answer('quoted', 'reviewer', 1, `> ${REVIEWED}\n\nI never said so.`)],
    ...[patch('refused'), answer('refused', 'reviewer', 1, 'Nacked-by: Test reviewer <r@example.org>')],
    ...[patch('tested'), answer('tested', 'ci-bot', 1, 'The build failed.')],
    ...[patch('asked-tested'), answer('asked-tested', 'reviewer', 1), answer('asked-tested', 'ci-bot', 2)],
    ...[patch('redone'), answer('redone', 'maintainer', 1)],
    posted('[PATCH v2] Add redone', { id: 'redone2', on: 2 }),
    ...[patch('skewed'), answer('skewed', 'reviewer', 3)],
    answer('skewed', 'author', 1, 'My clock is late.', 'reviewer-skewed'),
    patch('own', { by: 'maintainer' }),
    ...[patch('own-asked', { by: 'maintainer' }), answer('own-asked', 'reviewer', 1)],
  );
  const rows = queueOf(repo).map(({ title, state, reason }) => [title.slice(4), `${state}: ${reason}`]);
  expect(Object.fromEntries(rows)).toEqual({
    new: 'open: New',
    asked: 'waiting: Test reviewer commented',
    answered: 'open: Test author answered',
    vouched: 'open: Test reviewer gave a Reviewed-by',
    quoted: 'waiting: Test reviewer commented',
    refused: 'waiting: Test reviewer gave a Nacked-by',
    tested: 'open: Only a bot has answered',
    'asked-tested': 'waiting: Test reviewer commented',
    redone: 'open: v2 answers your comments',
    skewed: 'open: Test author answered',
    own: 'waiting: Sent by you; nobody has answered yet',
    'own-asked': 'open: Test reviewer replied to your patch',
  });
});

test('a series is stale by the newest mail in the store, and not by a clock that is far ahead', () => {
  const repo = Repo.create({ a: '' });
  add(repo, patch('old'), patch('middle', { on: 20 }));
  expect(statesOf(repo)).toEqual({ 'Add old': 'open', 'Add middle': 'open' });
  add(repo, patch('recent', { on: 100 }), patch('future', { on: 30_000 }));
  expect(titlesOf(repo)).toEqual(['Add future', 'Add recent', 'Add middle']);
  repo.git('config', 'patchdesk.staleDays', '30');
  expect(titlesOf(repo, 'is:stale')).toEqual(['Add middle', 'Add old']);
  repo.git('config', 'patchdesk.staleDays', 'soon');
  expect(repo.patchdesk(['queue']).stderr).toContain("'patchdesk.staleDays': 'soon'");
});

test('ready is whole, vouched for in each patch, not refused, and applies', () => {
  const repo = Repo.create({ taken: 'by the branch\n' });
  const pair = (name: string, numbers: number[]) => [
    written(`[PATCH 0/2] ${name}`, { id: name }),
    ...numbers.map((n) => posted(`[PATCH ${n}/2] Add ${name}${n}`, { id: name + n, parent: name })),
  ];
  add(
    repo,
    ...[...pair('whole', [1, 2]), answer('whole', 'reviewer', 1, REVIEWED)],
    ...[...pair('half', [1, 2]), answer('half1', 'reviewer', 1, REVIEWED)],
    ...[...pair('gap', [1]), answer('gap', 'reviewer', 1, REVIEWED)],
    ...[patch('taken'), answer('taken', 'reviewer', 1, REVIEWED)],
    ...[patch('refused'), answer('refused', 'critic', 1, 'Nacked-by: Test critic <c@example.org>')],
    answer('refused', 'reviewer', 2, REVIEWED),
  );
  expect(titlesOf(repo, 'is:ready')).toEqual(['whole']);
  repo.commit('Make room', { taken: null });
  expect(titlesOf(repo, 'is:ready').sort()).toEqual(['Add taken', 'whole']);
});

describe('what is a series', () => {
  test('versions come oldest first, and a patch that was not sent again stands in', () => {
    const repo = Repo.create({ a: '' });
    add(
      repo,
      posted('[PATCH v2 2/2] Add two', { id: 'two2', parent: 'two', on: 1 }),
      posted('[RFC PATCH net-next 1/2] Add one', { id: 'one' }),
      posted('[RFC PATCH net-next 2/2] Add two', { id: 'two', parent: 'one' }),
    );
    const one = { number: 1, messageId: 'one@example.org', subject: 'Add one', commit: null };
    const two = { number: 2, messageId: 'two@example.org', subject: 'Add two', commit: null };
    expect(queueOf(repo)).toMatchObject([
      {
        unread: 3,
        versions: [
          { version: 1, total: 2, missing: [], patches: [one, two] },
          {
            version: 2,
            patches: [
              { ...one, fromVersion: 1 },
              { ...two, messageId: 'two2@example.org' },
            ],
          },
        ],
      },
    ]);
  });

  test('replies whose series is absent are one discussion, until it comes', () => {
    const repo = Repo.create({ a: '' });
    const subject = '[PATCH 1/2] Add one';
    add(
      repo,
      written(`Re: ${subject}`, { id: 'first', parent: 'one', by: 'reviewer', on: 1 }),
      written(subject, { id: 'second', parent: 'one', by: 'critic', on: 2 }, '> Why.\n\nI doubt it.'),
    );
    expect([titlesOf(repo, '--all'), titlesOf(repo, 'is:discussion')]).toEqual([[], ['Add one']]);
    add(repo, posted(subject, { id: 'one' }));
    expect(titlesOf(repo, 'is:discussion')).toEqual([]);
    expect(queueOf(repo)).toMatchObject([{ state: 'waiting', unread: 3, versions: [{ missing: [2] }] }]);
  });

  test("a list's copy is the same mail, but another patch under its Message-ID is kept beside it", () => {
    const repo = Repo.create({ a: '' });
    const original = patch('one');
    add(repo, original);
    const copy = `${original.replace('Subject:', 'List-Id: <list.example.org>\nSubject:')}-- \nA footer.\n\n`;
    expect(add(repo, copy)).toMatch(/^Nothing is new/);
    add(repo, patch('one', { diff: newFileDiff('one', 'something else') }));
    const [{ versions, reason }] = queueOf(repo);
    expect(versions.map(({ patches }) => patches[0].sharesMessageId)).toEqual([true, true]);
    expect(reason).toContain('one Message-ID');
  });

  test('a sender whom the list rewrote has their own name', () => {
    const repo = Repo.create({ a: '' });
    const headers = {
      From: "'Test Author' via List <list@example.org>",
      'Reply-To': 'Test Author <author@example.org>',
      'X-Original-From': 'Test Author <author@example.org>',
    };
    add(
      repo,
      mail({ ...headers, Subject: '[PATCH] Add n', ...threaded('n') }, `---\n${newFileDiff('n', 'x')}`),
    );
    expect(queueOf(repo, 'from:author@example.org')).toMatchObject([{ from: 'Test Author' }]);
  });
});
