import { expect, onTestFinished, test, vi } from 'vitest';
import { add, day, posted, written } from '../../../test/queue';
import { Repo, numbered } from '../../../test/sandbox';
import { openService, rowsIn } from '../../../test/service';

const FIRST = posted('[PATCH] Add one', { id: 'one' });
const REPLY = written('Re: [PATCH] Add one', { id: 'r', parent: 'one', by: 'reviewer', on: 1 });

async function desk() {
  const repo = Repo.create({ a: '' });
  const service = await openService(repo);
  const { seriesId } = await service.drop(FIRST);
  const triage = (wanted) => service.ask('triage', { ids: [seriesId], triage: wanted });
  const row = async () => (await rowsIn(service.ask, 'turn', 'one'))[0];
  return { ...service, repo, triage, row };
}

test.each([
  ['archived', { action: 'archive', on: true }],
  ['snoozed', { action: 'snooze', until: day(30_000) }],
])('a series stays %s until mail that is really new', async (state, wanted) => {
  const { repo, triage, row } = await desk();
  await triage(wanted);
  add(repo, FIRST, FIRST.replace('Subject:', 'List-Id: <other.example.org>\nSubject:'));
  expect(await row()).toMatchObject({ state });
  add(repo, REPLY);
  expect(await row()).toMatchObject({ state: 'waiting', unread: 2, unreadReplies: 1 });
});

test('a snooze ends at its date', async () => {
  const { triage, row } = await desk();
  await triage({ action: 'snooze', until: day(30_000) });
  vi.setSystemTime(day(30_001) * 1000);
  onTestFinished(() => void vi.useRealTimers());
  expect(await row()).toMatchObject({ state: 'open' });
});

test('a label and what was read go with the series into its next version, and each can be undone', async () => {
  const { ask, repo, triage, row } = await desk();
  const steps = [
    await triage({ action: 'label', label: 'for next', on: true }),
    await triage({ action: 'read', on: true }),
  ];
  add(repo, posted('[PATCH v2] Add one', { id: 'two', on: 2 }));
  expect(await row()).toMatchObject({ version: 2, labels: ['for next'], unread: 1 });
  for (const step of steps.reverse()) await ask('undoTriage', step);
  expect(await row()).toMatchObject({ labels: [], unread: 2 });
});

test('a patch that was rewritten beyond likeness has landed by our own record', async () => {
  const { ask, drop, repo, row } = await desk();
  const { choice, ids } = await drop(FIRST);
  const author = { name: 'Test Other', email: 'other@example.org' };
  await ask('apply', {
    choice: {
      ...choice,
      settings: { ...choice.settings, directory: 'elsewhere', ignoreDate: true },
      edits: { [ids[0]]: { author, message: 'Something else\n' } },
    },
    commit: true,
  });
  await ask('repository');
  await expect.poll(row, { timeout: 30_000 }).toMatchObject({ state: 'landed' });
  expect(await ask('patchesBehind', { commits: [repo.head] })).toEqual({ [repo.head]: ids[0] });
});

test('several series are forecast in their order, and land as git lands them, with one Undo', async () => {
  const repo = Repo.create({ a: numbered(9) });
  const base = repo.head;
  const first = repo.mailsFor([['Add b', { b: 'one\n' }]], '--thread');
  repo.git('merge', '--quiet', 'sent');
  const second = repo.mailsFor([['Change b', { b: 'two\n' }]], '--thread');
  repo.git('reset', '--quiet', '--hard', base);
  repo.forgetSent();
  const oracle = repo.copy();
  oracle.must('git', ['am'], first + second);

  const { ask, drop } = await openService(repo);
  const [one, two] = [await drop(first), await drop(second)];
  const { settings } = one.choice;
  const stackOf = (...order) =>
    ask('forecastStack', { ids: order.map(({ seriesId }) => seriesId), settings });
  const forecasts = ({ series }) => series.map(({ patches }) => patches[0].forecast);
  expect(forecasts(await stackOf(two, one))).toEqual(['failed', 'clean']);
  const stack = await stackOf(one, two);
  expect(forecasts(stack)).toEqual(['clean', 'clean']);
  await ask('apply', { choice: stack.choice, commit: true });
  expect(repo.head).toBe(oracle.head);
  await ask('undo');
  expect(repo.head).toBe(base);
});

test('the sample has a series in each state', async () => {
  const { ask } = await openService(undefined);
  await ask('openRepository', { path: (await ask('createSample')).repository });
  const emptyViews = async () => {
    await rowsIn(ask, 'turn');
    return Object.entries((await ask('queueCounts')).views).filter(([, count]) => count === 0);
  };
  await expect.poll(emptyViews, { timeout: 30_000 }).toEqual([]);
  expect(await rowsIn(ask, 'turn', 'is:partial')).toHaveLength(1);
});

test('mail that is dropped while a repository opens is in that repository', async () => {
  const { ask } = await openService(undefined);
  const opening = ask('openRepository', { path: Repo.create({ a: '' }).path });
  let isOpen = false;
  void opening.finally(() => (isOpen = true));
  const drops = [];
  while (!isOpen) {
    const mail = posted(`[PATCH] Add number ${drops.length}`, { id: `n${drops.length}` });
    drops.push(
      ask('openMail', { sources: [{ name: 'mail', base64: Buffer.from(mail).toString('base64') }] }),
    );
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  await Promise.all(drops);
  expect(await ask('queueCounts')).toMatchObject({ mails: drops.length });
});
