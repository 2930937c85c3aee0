import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, numbered } from '../test/sandbox';
import { expect, test } from './app';
import type { App } from './window';

const commit = (app: App, subject: string) =>
  app.page.getByRole('listbox', { name: 'Commits' }).getByRole('option').filter({ hasText: subject });

function topicBranch(): Repo {
  const repo = Repo.create({ 'code.txt': numbered(40) });
  repo.git('switch', '-c', 'topic');
  repo.commit('Change the top\n\nReviewed-by: Test Reviewer <r@example.org>', {
    'code.txt': numbered(40, { 2: 'top' }),
  });
  repo.commit('wip: debug', { 'code.txt': numbered(40, { 2: 'top', 20: 'debug' }) });
  repo.commit('Change the end', { 'code.txt': numbered(40, { 2: 'top', 20: 'debug', 39: 'end' }) });
  return repo;
}

test('a selection with a gap is exported with a cover letter, then as v2 with its range-diff', async ({
  launch,
}) => {
  const repo = topicBranch();
  const head = repo.head;
  const app = await launch(['--repo', repo.path]);
  await app.page.getByRole('tab', { name: 'Export' }).click();
  await expect(app.button('Export 3 patches')).toBeEnabled();
  await commit(app, 'wip').click({ modifiers: ['ControlOrMeta'] });
  await app.page.getByLabel('To', { exact: true }).fill('list@example.org');
  await app.button('Cc Test Reviewer from the trailers').click();
  await app.page.getByRole('checkbox', { name: 'Cover letter' }).check();
  await expect(app.page.locator('.findings')).toContainText(/cover letter/);
  await app.expectAccessible();
  await app.page.getByLabel('Cover letter subject').fill('Both ends');
  await app.page.getByLabel('Cover letter text').fill('Größer is better.');
  await app.page.getByRole('tab', { name: '2/2' }).click();
  await app.page.getByLabel('Notes below the ---').fill('A note for reviewers.');
  await expect(app.page.getByRole('document', { name: 'The mail' })).toContainText(
    '---\nA note for reviewers.',
  );
  await expect(app.footer).toContainText('Checked: these mails apply on main');
  await app.button('Export 2 patches').click();
  await expect(app.dialog).toContainText('Exported 2 patches');
  await app.expectAccessible();
  await app.button('Done').click();
  expect(repo.head).toBe(head);
  expect(repo.read('outgoing/v1/0000-cover-letter.patch')).toMatch(
    /Cc: Test Reviewer.*charset=UTF-8.*Größer|charset=UTF-8.*Cc: Test Reviewer.*Größer/s,
  );

  repo.write({ 'code.txt': numbered(40, { 2: 'top', 20: 'debug', 39: 'better end' }) });
  repo.git('commit', '--amend', '--no-edit', 'code.txt');
  await expect(commit(app, 'Change the end')).toContainText(repo.head.slice(0, 7));
  await expect(app.page.getByLabel('Range-diff against v1')).toBeChecked();
  await app.button('Export 2 patches').click();
  await expect(app.dialog).toContainText('outgoing/v2');
  const cover = repo.read('outgoing/v2/v2-0000-cover-letter.patch');
  expect(cover).toMatch(
    /Subject: \[PATCH v2 0\/2\] Both ends.*Range-diff against v1:.*= 1:.*! 2:.*better end/s,
  );
  expect(cover).toContain('To: list@example.org');

  const folder = join(repo.path, 'outgoing/v2');
  repo.git('switch', 'main');
  repo.git(
    'am',
    ...readdirSync(folder)
      .sort()
      .slice(1)
      .map((name) => join(folder, name)),
  );
  expect(repo.read('code.txt')).toBe(numbered(40, { 2: 'top', 39: 'better end' }));
});

test('an existing file is overwritten only after asking, and the clipboard gets an mbox', async ({
  launch,
}) => {
  const repo = topicBranch();
  repo.write({ 'outgoing/v1.mbox': 'precious' });
  const app = await launch(['--repo', repo.path]);
  await app.page.getByRole('tab', { name: 'Export' }).click();
  await app.page.getByLabel('Export as').selectOption('mbox');
  await app.button('Export 3 patches').click();
  await app.button('Cancel').click();
  expect(repo.read('outgoing/v1.mbox')).toBe('precious');
  await app.button('Export 3 patches').click();
  await app.button('Overwrite').click();
  await app.button('Done').click();
  expect(repo.read('outgoing/v1.mbox')).toBe(repo.formatPatch('--base=main', 'main'));

  await app.button('Options…').click();
  await app.dialog.getByLabel('Signature').fill('my own');
  await app.expectAccessible();
  await app.button('Done').click();
  await app.page.getByLabel('Export as').selectOption('clipboard');
  await app.button('Export 3 patches').click();
  await expect(app.dialog).toContainText('clipboard');
  expect(await app.clipboard()).toBe(repo.formatPatch('-v2', '--base=main', '--signature=my own', 'main'));
});

test('the history loads as it scrolls, and takes a search or a range', async ({ launch }) => {
  const repo = Repo.create();
  const stream = Array.from(
    { length: 450 },
    (_, index) =>
      `commit refs/heads/main\ncommitter a <a@example.org> ${index} +0000\ndata <<E\nStep ${index}.\nE\n`,
  );
  repo.must('git', ['fast-import', '--quiet'], stream.join('\n'));
  const app = await launch(['--repo', repo.path]);
  await app.page.getByRole('tab', { name: 'Export' }).click();
  const list = app.page.getByRole('listbox', { name: 'Commits' });
  await expect(async () => {
    await list.evaluate((element) => element.scrollTo(0, element.scrollHeight));
    await expect(commit(app, 'Step 0.')).toBeVisible({ timeout: 500 });
  }).toPass();
  await app.page.getByLabel('Search the history').fill('step 123');
  await expect(list.getByRole('option')).toHaveText([/Step 123\./]);
  await app.page.getByLabel('Search the history').fill('main~2..');
  await expect(list.getByRole('option')).toHaveText([/Step 449.*main/, /Step 448/]);
});
