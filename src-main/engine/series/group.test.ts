import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../../../test/generated';
import { mail, patchMail, reply, threaded } from '../../../test/mails';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { parseTags } from './tags';

function inspect(...mails: string[]) {
  const { status, stdout, stderr } = new Repo(scratchFolder()).patchdesk([
    'inspect',
    '--json',
    scratchFile('m', mails.join('')),
  ]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const outline = ({ series }) =>
  series.map(({ version, patches }) => `v${version} ${patches.map(({ subject }) => subject).join(', ')}`);

const posting = (version: number, total: number, parent?: string) => [
  mail(
    { Subject: `[PATCH v${version} 0/${total}] The series`, ...threaded(`v${version}-0`, parent) },
    'Cover.',
  ),
  ...Array.from({ length: total }, (_, index) =>
    patchMail(
      `[PATCH v${version} ${index + 1}/${total}] Add f${index + 1}`,
      `v${version}`,
      threaded(`v${version}-${index + 1}`, `v${version}-0`),
    ),
  ),
];

test.each([
  ['[PATCH v2 03/12] x', { version: 2, number: 3, total: 12 }],
  ['[RFC][PATCHv3 1 of 2] x', { version: 3, number: 1, total: 2 }],
  ['[list] [PATCH net-next,V4,2/5] x', { version: 4, number: 2, total: 5 }],
  ['[PATCH 5.10 7/9] x', { version: undefined, number: 7, total: 9 }],
  ['AW: [PATCH] x', { isReply: true }],
  ['[GIT PULL] x', { isPullRequest: true }],
])('the tags of "%s" are read', (subject, tags) => {
  expect(parseTags(subject)).toMatchObject({ ...tags, title: 'x' });
});

test('a trailer right below a flowed quotation counts, and a flowed quotation of one does not', () => {
  const headers = { Subject: 'Re: [PATCH v1 1/1] Add f1', 'Content-Type': 'text/plain; format=flowed' };
  const answer = mail(
    { ...headers, ...threaded('answer', 'v1-1') },
    'You wrote: \n> Acked-by: Quoted <q@example.org>\n> \nReviewed-by: Long Name \n<rev@example.org>',
  );
  expect(inspect(...posting(1, 1), answer).series[0].patches[0].trailers.slice(1)).toEqual([
    'Reviewed-by: Long Name <rev@example.org>',
  ]);
});

test('inspect --json has the promised shape, and accounts for every mail', () => {
  const [cover, first, , third] = posting(2, 3);
  const review = reply('[PATCH v2 1/3] Add f1', 'v2-1', 'rev', 'Reviewed-by: rev <rev@example.org>');
  const pull = mail({ Subject: '[GIT PULL] fixes' }, 'Please pull.');
  const author = 'Test Author <author@example.org>';
  const signOff = `Signed-off-by: ${author}`;
  expect(inspect(third, review, first, pull, cover, first)).toMatchObject({
    series: [
      {
        ...{ title: 'The series', version: 2, total: 3, missing: [2], cover: true },
        patches: [
          {
            number: 1,
            subject: 'Add f1',
            author,
            trailers: [signOff, 'Reviewed-by: rev <rev@example.org>'],
            forecast: null,
            repairs: [],
          },
          { number: 3, trailers: [signOff] },
        ],
      },
    ],
    other: 1,
  });
});

test('format-patch output of several authors and years is one series', () => {
  const old = { From: 'Other <other@example.org>', Date: 'Mon, 1 Jan 2001 00:00:00 +0000' };
  expect(
    outline(inspect(patchMail('[PATCH 2/2] Add b', 'x', old), patchMail('[PATCH 1/2] Add a', 'x'))),
  ).toEqual(['v1 Add a, Add b']);
});

test('a series whose threading is broken is one, and unrelated patches in a thread are two', () => {
  const broken = [
    patchMail('[PATCH 1/2] Add a', 'x', threaded('a')),
    patchMail('[PATCH 2/2] Add b', 'x', threaded('b')),
  ];
  expect(outline(inspect(...broken))).toEqual(['v1 Add a, Add b']);
  const unrelated = [
    patchMail('[PATCH] Add a', 'x', threaded('a')),
    patchMail('[PATCH] Tune other', 'x', threaded('b', 'a')),
  ];
  expect(outline(inspect(...unrelated))).toEqual(['v1 Add a', 'v1 Tune other']);
});

test('in an archive of many series, threaded or not, each keeps its own patches', () => {
  const topics = Array.from({ length: 200 }, (_, topic) =>
    [1, 2].map((number) =>
      patchMail(`[PATCH ${number}/2] Add t${topic}-${number}`, 'x', {
        From: `s${topic}@example.org`,
        ...threaded(`t${topic}-${number}`, number === 2 && topic % 2 ? `t${topic}-1` : undefined),
      }),
    ),
  );
  const mails = [...topics.map(([first]) => first), ...topics.map(([, second]) => second).reverse()];
  expect(outline(inspect(...mails))).toEqual(topics.map((_, topic) => `v1 Add t${topic}-1, Add t${topic}-2`));
});

test('a resend without a label is the next version', () => {
  const mails = [
    patchMail('[PATCH] Add a', 'old', threaded('a')),
    patchMail('[PATCH] Add a', 'new', threaded('b')),
  ];
  expect(outline(inspect(...mails))).toEqual(['v1 Add a', 'v2 Add a']);
});

test('trailers are not taken from quotations or signatures', () => {
  const words =
    '> Acked-by: q <q@example.org>\n\nTested-by: rev <rev@example.org>\n-- \nReviewed-by: rev <rev@example.org>';
  const { series } = inspect(...posting(1, 1), reply('[PATCH v1 1/1] Add f1', 'v1-1', 'rev', words));
  expect(series[0].patches[0].trailers.slice(1)).toEqual(['Tested-by: rev <rev@example.org>']);
});

describe('am --series', () => {
  test('refuses a series with a gap', () => {
    const repo = Repo.create({ a: '' });
    const { status, stderr } = repo.patchdesk(['am', '--series'], posting(1, 3).toSpliced(2, 1).join(''));
    expect([status, stderr, repo.subjects]).toEqual([128, expect.stringContaining('2/3 is missing'), []]);
  });

  test('lists several series, and takes the one that is named', () => {
    const repo = Repo.create({ a: '' });
    const mails = [...posting(1, 2), patchMail('[PATCH] Tune other', 'x', threaded('other'))].join('');
    expect(repo.patchdesk(['am', '--series'], mails).stderr).toMatch(/1 {2}The series[^]*2 {2}Tune other/);
    repo.patchdesk(['am', '--series=2', '--link=https://example.org/r/'], mails);
    expect(repo.git('log', '-1', '--format=%B')).toMatch(
      /^Tune other[^]*\nLink: https:\/\/example.org\/r\/other@example.org$/,
    );
  });

  test("warns of a trailer that is not its sender's", () => {
    const mails = [
      ...posting(1, 1),
      reply('[PATCH v1 1/1] Add f1', 'v1-1', 'rev', 'Acked-by: boss <boss@example.org>'),
    ];
    expect(Repo.create({ a: '' }).patchdesk(['am', '--series'], mails.join('')).stderr).toContain(
      'another address, rev@example.org',
    );
  });

  test('agrees with b4 on order, rerolls and trailers in generated threads', () => {
    const reviews = fc.uniqueArray(
      fc.record({
        on: fc.nat(3),
        token: fc.constantFrom('Reviewed-by', 'Acked-by', 'Tested-by'),
        name: fc.constantFrom('r1', 'r2', 'r3'),
      }),
      { selector: ({ name }) => name, maxLength: 3 },
    );
    const cases = fc.record({
      total: fc.integer({ min: 2, max: 4 }),
      reroll: fc.constantFrom('none', 'whole', 'partial'),
      reviews,
      order: fc.array(fc.nat(), { minLength: 16, maxLength: 16 }),
    });
    const property = fc.property(cases, ({ total, reroll, reviews, order }) => {
      // See the next test.
      fc.pre(reroll !== 'partial' || reviews.every(({ on }) => on % (total + 1) > 0));
      const newest = reroll === 'whole' ? 2 : 1;
      const thread = [
        ...posting(1, total),
        ...(reroll === 'whole' ? posting(2, total, 'v1-0') : []),
        ...(reroll === 'partial'
          ? [patchMail(`[PATCH v2 2/${total}] Add f2`, 'v2', threaded('v2-2', 'v1-2'))]
          : []),
        ...reviews.map(({ on, token, name }) => {
          const number = on % (total + 1);
          const subject = `[PATCH v${newest} ${number}/${total}] ${number ? `Add f${number}` : 'The series'}`;
          return reply(
            subject,
            `v${newest}-${number}`,
            name,
            `Good.\n\n${token}: ${name} <${name}@example.org>`,
          );
        }),
      ];
      const shuffled = thread
        .map((text, index) => ({ text, rank: order[index] }))
        .sort((first, second) => first.rank - second.rank);
      const mailbox = scratchFile('m', shuffled.map(({ text }) => text).join(''));
      const repo = Repo.create({ a: '' });
      const peer = repo.copy();
      peer.must('git', ['am'], peer.b4(mailbox, 'v1-0@example.org'));
      expect(repo.patchdesk(['am', '--series', mailbox]).status).toBe(0);
      const commits = (where: Repo) =>
        where
          .git('log', '-z', '--format=%T %s%n%(trailers)')
          .split('\0')
          .map((each) => each.split('\n').sort());
      expect(commits(repo)).toEqual(commits(peer));
    });
    fc.assert(property, seeded(12));
  });

  test("unlike b4, does not give an old cover letter's trailer to a patch that was sent again", () => {
    const repo = Repo.create({ a: '' });
    const tested = reply('[PATCH v1 0/2] The series', 'v1-0', 'rev', 'Tested-by: rev <rev@example.org>');
    const again = patchMail('[PATCH v2 2/2] Add f2', 'v2', threaded('v2-2', 'v1-2'));
    repo.patchdesk(['am', '--series'], [...posting(1, 2), tested, again].join(''));
    expect([repo.read('f2'), repo.git('log', '--format=%s', '--grep=Tested-by')]).toEqual(['v2\n', 'Add f1']);
  });
});
