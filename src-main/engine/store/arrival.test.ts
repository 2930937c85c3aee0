/** However mail arrives, and whatever the branch does meanwhile, the queue is the one that a rebuild gives. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { day, posted, written } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';
import { reportOn } from '../../cli/queue/report';
import { openRepository } from '../git/repository';
import { readLetters } from '../input/read';
import { Adding } from './adding';
import { catchUp } from './grouping';
import { followHistory } from './history';
import { listRows } from './listing';
import { Store } from './store';

const { ARRIVAL_SEED = '1', ARRIVAL_RUNS = '60' } = process.env;
const PEOPLE = ['author', 'other', 'reviewer', 'ci-bot'];
// So few that series share titles and contents, which is what makes grouping hard.
const NAMES = ['one', 'two', 'three', 'four', 'five'];

const diffOf = (name: string, variant: number) => newFileDiff(name, `variant ${variant} of ${name}`);

const posting = fc.record({
  by: fc.constantFrom('author', 'other'),
  on: fc.constantFrom(0, 0.001, 0.7, 1.2, 9, 120),
  version: fc.integer({ min: 1, max: 3 }),
  patches: fc.array(fc.tuple(fc.constantFrom(...NAMES), fc.nat(1)), { minLength: 1, maxLength: 3 }),
  cover: fc.option(fc.constantFrom('A topic', 'Another topic')),
  threading: fc.constantFrom('shallow', 'deep', 'none'),
  answers: fc.option(fc.nat(), { freq: 2 }),
  replies: fc.array(
    fc.record({
      to: fc.nat(),
      by: fc.constantFrom(...PEOPLE),
      after: fc.constantFrom(-0.1, 0, 0.5, 3),
      body: fc.constantFrom('Why?', 'Reviewed-by: Test reviewer <r@example.org>', diffOf('one', 2)),
      isThreaded: fc.constantFrom(true, true, false),
    }),
    { maxLength: 3 },
  ),
});

function mailsOf(postings): string[] {
  const sent: { id: string; subject: string; text: string }[] = [];
  for (const { by, on, version, patches, cover, threading, answers, replies } of postings) {
    const start = sent.length;
    const tag = (number: number) => `[PATCH v${version} ${number}/${patches.length}]`;
    const post = (subject: string, make) => {
      const within = { shallow: sent[start], deep: sent.at(-1), none: undefined }[threading];
      const parent = sent.length > start ? within : answers === null ? undefined : sent[answers % start];
      const id = `m${sent.length}`;
      sent.push({ id, subject, text: make(subject, { id, parent: parent?.id, by, on }) });
    };
    if (cover) post(`${tag(0)} ${cover}`, written);
    for (const [index, [name, variant]] of patches.entries())
      post(`${tag(index + 1)} Add ${name}`, (subject, how) =>
        posted(subject, { ...how, diff: diffOf(name, variant) }),
      );
    for (const { to, by: replier, after, body, isThreaded } of replies) {
      const { id: parent, subject } = sent[to % sent.length];
      const id = `m${sent.length}`;
      const how = { id, parent: isThreaded ? parent : undefined, by: replier, on: on + after };
      sent.push({ id, subject, text: written(`Re: ${subject}`, how, body) });
    }
  }
  return sent.map(({ text }) => text);
}

const arrival = fc
  .array(posting, { minLength: 1, maxLength: 5 })
  .map(mailsOf)
  .chain((mails) =>
    fc.record({
      // Some never come, and some come twice.
      order: fc.shuffledSubarray([...mails, ...mails.slice(0, 2)], {
        minLength: Math.ceil(mails.length / 2),
      }),
      cuts: fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 12 }),
      tips: fc.array(fc.nat(3), { minLength: 13, maxLength: 13 }),
    }),
  );

async function addTo(store: Store, mails: string[]): Promise<void> {
  const adding = new Adding(store);
  await adding.add(readLetters({ name: 'list', content: Buffer.from(mails.join('')) }, { literal: false }));
  await adding.finish();
}

test('any order and batching of arrival gives the queue that a rebuild gives', async () => {
  const repo = Repo.create();
  const commits = NAMES.slice(0, 4).map((name, index) => {
    repo.env.GIT_COMMITTER_DATE = `${day([1, 2, 10, 130][index])} +0000`;
    return repo.commit(`Add ${name}`, { [name]: `variant 0 of ${name}\n` });
  });
  const repository = await openRepository(repo.path);
  const states = new Set<string>();
  const queueIn = async (store: Store, tip: string) => {
    await followHistory(store, repository, { tips: [tip] });
    const rows = listRows(store, { now: day(200), staleDays: 90, stamp: '' }, { view: 'all-topics' });
    for (const { state } of rows) states.add(state);
    return rows.map((row) => [row, reportOn(store, row)]);
  };

  await fc.assert(
    fc.asyncProperty(arrival, async ({ order, cuts, tips }) => {
      const [piecemeal, atOnce, left] = [Store.inMemory(), Store.inMemory(), [...order]];
      for (const [index, size] of [...cuts, Infinity].entries()) {
        if (left.length > 0) await addTo(piecemeal, left.splice(0, size));
        if (index % 4 === 0) await queueIn(piecemeal, commits[tips[index]]);
      }
      const tip = commits[tips.at(-1)];
      const queue = await queueIn(piecemeal, tip);
      await addTo(atOnce, [...new Set(order)].sort());
      expect(await queueIn(atOnce, tip)).toEqual(queue);
      piecemeal.dropIndex();
      await catchUp(piecemeal);
      expect(await queueIn(piecemeal, tip)).toEqual(queue);
      for (const store of [piecemeal, atOnce]) store.close();
    }),
    { seed: Number(ARRIVAL_SEED), numRuns: Number(ARRIVAL_RUNS) },
  );
  expect([...states].sort()).toEqual(['discussion', 'landed', 'open', 'partial', 'stale', 'waiting']);
}, 3_600_000);
