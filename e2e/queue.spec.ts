import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { newFileDiff } from '../test/mails';
import { add, manyPatches, posted, queueOf, statesOf, written } from '../test/queue';
import { PROJECT, Repo, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import type { App } from './window';

const REVIEWED = 'Reviewed-by: Test reviewer <reviewer@example.org>';

/** Under Your turn, newest first: delta, gamma, beta and alpha. */
function list() {
  const repo = Repo.create({ a: '' });
  const mails = [
    posted('[RFC PATCH net-next] Add alpha', { id: 'alpha', on: 1, message: 'A kettle.' }),
    posted('[PATCH 1/2] Add beta', { id: 'beta', by: 'other', on: 2 }),
    posted('[PATCH] Add gamma', { id: 'gamma', on: 3 }),
    written('Re: [PATCH] Add gamma', { id: 'r1', parent: 'gamma', by: 'reviewer', on: 4 }, REVIEWED),
    posted('[PATCH] Add delta', { id: 'delta', on: 5 }),
    posted('[PATCH] Add asked', { id: 'asked', on: 1 }),
    written('Re: [PATCH] Add asked', { id: 'r2', parent: 'asked', by: 'reviewer', on: 2 }),
    written('Meeting', { id: 'meeting', on: 1 }, 'At noon.'),
    written('Re: Meeting', { id: 'r3', parent: 'meeting', by: 'other', on: 2 }, 'Agreed.'),
  ];
  return { repo, mails, mailbox: scratchFile('list.mbox', mails.join('')) };
}

const expectRows = (app: App, ...names: string[]) =>
  expect(app.rows).toHaveText(names.map((name) => new RegExp(name)));

async function choose(app: App, key: string, typed: string): Promise<void> {
  await app.press(key);
  await app.dialog.getByRole('combobox').fill(typed);
  await expect(app.dialog.getByRole('option')).toHaveCount(1);
  await app.press('Enter');
  await expect(app.dialog).toBeHidden();
}

test('a dropped list is triaged by keyboard, and each step can be undone', async ({ launch }) => {
  const { repo, mailbox } = list();
  const app = await launch(['--repo', repo.path]);
  await app.drop(mailbox);
  await expect(app.page.getByText(/^Added 9 mails.*5 new series/)).toBeVisible();
  await expectRows(app, 'delta', 'gamma', 'beta.*2/2 is missing.*1 of 2', 'alphaRFCnet-next');
  await expect(app.row('gamma')).toContainText(/Ready: Test reviewer.*Applies.*1 of 1/);
  await expect(app.view('Ready to apply')).toHaveText(/ 1$/);
  await app.expectAccessible();

  await app.press('Space', 'j', 'j', 'Space');
  await expect(app.footer).toContainText('2 selected');
  await app.expectAccessible();
  await app.press('a');
  await expectRows(app, 'gamma', 'alpha');
  await app.press('z');
  await expectRows(app, 'delta', 'gamma', 'beta', 'alpha');

  await app.press('Home');
  await choose(app, 's', '3');
  await expectRows(app, 'gamma', 'beta', 'alpha');
  await choose(app, 'l', 'urgent');
  await expect(app.row('gamma')).toContainText('urgent');
  await app.press('u');
  await expect(app.row('gamma')).toHaveAttribute('data-unread', 'false');
  await app.button('Undo').click();
  await expect(app.row('gamma')).toHaveAttribute('data-unread', 'true');

  await app.row('gamma').click();
  await app.press('Enter');
  await expect(app.patches).toHaveText([/gamma/]);
  await app.press('a');
  await expect(app.patches).toHaveText([/beta/]);
  await app.drop(mailbox);
  await expect(app.page.getByText(/^Nothing is new/)).toBeVisible();
  await expectRows(app, 'beta', 'alpha');
  expect(statesOf(repo)).toMatchObject({ 'Add gamma': 'archived', 'Add delta': 'snoozed' });
});

test('series are searched, sorted, saved and removed, and discussions are threaded', async ({ launch }) => {
  const { repo, mails, mailbox } = list();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Series').click();
  await expectRows(app, 'alpha', 'beta', 'delta', 'gamma');
  await app.press('/');
  await app.page.keyboard.type('is:nonsense');
  await expect(app.page.getByText('no state named "nonsense"')).toBeVisible();
  await app.page.getByRole('searchbox', { name: 'Search' }).fill('kettle prefix:rfc');
  await expectRows(app, 'alpha');
  await app.button('Save search').click();
  await expect(app.view('kettle prefix:rfc')).toHaveText(/ 1$/);

  const saved = join(scratchFolder(), 'alpha.mbox');
  await app.willPick(saved);
  await app.command('Save as an mbox');
  await expect(app.page.getByText('Saved 1 mail')).toBeVisible();
  expect(readFileSync(saved, 'utf8')).toBe(mails[0]);
  await app.command('Remove the series');
  await app.button('Remove').click();
  await expect(app.page.getByText('No series matches')).toBeVisible();
  await app.expectAccessible();

  await app.view('Discussions').click();
  await app.row('Meeting').dblclick();
  await expect(app.page.getByRole('article')).toContainText('At noon.');
  await app.press('j');
  await expect(app.page.getByRole('article')).toContainText('Agreed.');
  await app.expectAccessible();
});

test('a restart returns to the same tab, series and patch, with the whole list', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  add(repo, ...list().mails);
  const first = await launch(['--repo', repo.path, mailbox]);
  await first.patch('3/3').click();
  await expect(first.file('tools/helper.py')).toBeVisible();
  await first.end();

  const second = await launch();
  await expect(second.file('tools/helper.py')).toBeVisible();
  await second.tab('Queue').click();
  await expect(second.row('alpha')).toContainText('Applies');
  await second.view('Waiting for the author').click();
  await expectRows(second, 'asked');
  await second.end();

  const third = await launch();
  await expectRows(third, 'asked');
  await expect(third.footer).toContainText('1 of 6 series · 12 mails');
});

test("two windows and the command line see each other's work, and lose none", async ({ launch }) => {
  const { repo, mailbox } = list();
  const one = await launch(['--repo', repo.path, mailbox]);
  await expectRows(one, 'delta', 'gamma', 'beta', 'alpha');
  const two = await launch(['--repo', repo.path], { PATCHDESK_DATA_DIR: scratchFolder() });
  await two.row('beta').click();
  await two.press('a');
  await expectRows(one, 'delta', 'gamma', 'alpha');
  add(repo, written('Re: [PATCH 1/2] Add beta', { id: 'new', parent: 'beta', by: 'other', on: 9 }));
  for (const app of [one, two]) await expectRows(app, 'beta', 'delta', 'gamma', 'alpha');

  for (const app of [one, two]) await app.row('alpha').dblclick();
  await one.page.getByText('A kettle.').hover();
  await one.button('Comment on line 1 of the message').click();
  await one.page.keyboard.type('Which one?');
  await two.button('Mark reviewed').click();
  for (const app of [one, two]) {
    await expect(app.patches).toHaveText([/reviewed · 1 draft/]);
    await expect(app.page.getByLabel('Your comment')).toHaveValue('Which one?');
  }
});

test('a review that version 1 stored is in the Queue, with its comments', async ({ launch }) => {
  const repo = Repo.create({ a: '' });
  const folder = join(PROJECT, 'test/stored-v1/repository/reviews');
  cpSync(folder, join(repo.path, '.git/patchdesk/reviews'), { recursive: true });
  const old = readFileSync(join(folder, 'series.json'), 'utf8');
  const [{ text }] = Object.values(JSON.parse(old).drafts).flatMap(({ comments = [] }) => comments);
  const app = await launch(['--repo', repo.path]);
  await app.page.getByRole('searchbox', { name: 'Search' }).fill('-is:landed');
  await app.rows.dblclick();
  await app.patch('draft').click();
  await expect(app.page.getByLabel('Your comment').first()).toHaveValue(text);
  expect(repo.read('.git/patchdesk/reviews/series.json')).toBe(old);
});

test('several series are put in order, forecast, applied as one run and undone', async ({ launch }) => {
  const repo = Repo.create({ a: '' });
  const base = repo.head;
  const change = 'diff --git a/b b/b\n--- a/b\n+++ b/b\n@@ -1 +1 @@\n-one\n+two\n';
  add(
    repo,
    posted('[PATCH] Add b', { id: 'add', on: 1, diff: newFileDiff('b', 'one') }),
    posted('[PATCH] Change b', { id: 'change', by: 'other', on: 2, diff: change }),
  );
  const app = await launch(['--repo', repo.path]);
  await expectRows(app, 'Change b.*1 fails', 'Add b.*Applies');
  await app.press('Control+a');
  await app.button('Apply 2 series…').click();
  await expect(app.dialog.getByRole('listitem')).toHaveText([/Change b.*Does not apply/, /Add b/]);
  await app.expectAccessible();
  await app.button('Move up: Add b').click();
  await expect(app.dialog.getByRole('status')).toHaveText('2 will apply');
  await app.button('Apply 2 patches').click();
  await expect(app.view('Landed')).toHaveText(/ 2$/);
  expect([repo.subjects, repo.read('b')]).toEqual([['Add b', 'Change b'], 'two\n']);
  await app.button('Undo').click();
  await expectRows(app, 'Change b', 'Add b');
  expect(repo.head).toBe(base);
});

test("a landed patch names its commit and the maintainer's changes, and Export leads back to it", async ({
  launch,
}) => {
  const repo = Repo.create({ code: numbered(20) });
  const lines = { 5: 'int first_thing;', 6: 'int second_thing;' };
  const mails = repo.mailsFor([
    ['Declare things', { code: numbered(20, lines) }],
    ['Add more', { more: 'more\n' }],
  ]);
  const commit = repo.commit('Declare things', { code: numbered(20, { ...lines, 6: 'long widened;' }) });
  const app = await launch(['--repo', repo.path, scratchFile('s.mbox', mails)]);
  await expect(app.patch('1/2')).toContainText(`Landed as ${commit.slice(0, 7)}, with changes`);
  await expect(app.patch('1/2')).toHaveAttribute('aria-checked', 'false');
  await expect(app.button('Apply 1 patch')).toBeEnabled();
  await app.button(/^Show .*change/).click();
  await expect(app.page.getByRole('article')).toContainText(/long.widened;/);
  await app.expectAccessible();

  await app.tab('Export').click();
  await app.page.getByRole('listbox', { name: 'Commits' }).getByText('Declare things').click();
  await app.button(/thread/).click();
  await expect(app.patch('1/2')).toHaveAttribute('aria-selected', 'true');
});

test('a save that fails is shown, and tried again until it works', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText('3 will apply');
  const inStore = (sql: string) =>
    repo.must(process.execPath, [
      '-e',
      'new (require(process.argv[1]).DatabaseSync)(".git/patchdesk/store.sqlite", { timeout: 9000 }).exec(process.argv[2])',
      ...[join(PROJECT, 'node_modules/@photostructure/sqlite'), sql],
    ]);
  inStore(
    "CREATE TRIGGER refusal BEFORE INSERT ON facts WHEN new.name != 'read' BEGIN SELECT raise(FAIL, 'no room'); END",
  );
  await app.page.getByText('The reason is plain.').hover();
  await app.button('Comment on line 1 of the message').click();
  await app.page.keyboard.type('Not to me.');
  const warning = app.page.getByRole('alert').filter({ hasText: 'Your latest edits are not saved' });
  await expect(warning).toContainText(/no room/i);
  inStore('DROP TRIGGER refusal');
  await expect(warning).toBeHidden();
  await app.page.keyboard.type(' Nor now.');
  await app.end();
  const again = await launch(['--repo', repo.path]);
  await expect(again.page.getByLabel('Your comment')).toHaveValue('Not to me. Nor now.');
});

test('the end of a long list is reached, and all of it is selected', async ({ launch }) => {
  const repo = Repo.create({ a: '' });
  const app = await launch(['--repo', repo.path, scratchFile('m', manyPatches(700, 1).join(''))]);
  await expect(app.page.getByText(/^Added 700 mails/)).toBeVisible();
  await expect(app.footer).toContainText('700 of 700 series');
  await app.page.setViewportSize({ width: 900, height: 600 });
  await app.press('End');
  await expect(app.row('Add file0')).toBeInViewport();
  expect((await app.row('Add file0').getByRole('gridcell').first().boundingBox()).width).toBeGreaterThan(250);
  expect(await app.rows.count()).toBeLessThan(30);
  await app.press('Control+a');
  await expect(app.footer).toContainText('700 selected');
  await app.press('a');
  await expect(app.page.getByText('Nothing waits for you')).toBeVisible();
  expect(queueOf(repo, 'is:archived')).toHaveLength(700);
});
