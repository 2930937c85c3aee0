import { Repo, numbered, scratchFile } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries, conflictingSeries, stopAtConflict } from './fixtures';

const linesOf = (app, path: string) =>
  app.file(path).locator('.modified .lines-content > .view-lines > .view-line');

test('80 columns are shown whole, tabs are as wide as the project has them, and wrapping is a choice', async ({
  launch,
}) => {
  const [wide, long] = [`\t${'word '.repeat(13)}the end`, `${'long '.repeat(60)}tail`];
  const repo = Repo.create({
    'a.c': 'old\n',
    'b.go': 'old\n',
    'c.txt': 'old\n',
    '.editorconfig': '[*.{go,mod}]\nindent_size = 4\n',
  });
  const mails = repo.mailsFor([
    ['Widen', { 'a.c': `${wide}\n`, 'b.go': '\tnew\n', 'c.txt': `old\n${long}\n` }],
  ]);
  const app = await launch(['--repo', repo.path, scratchFile('series.mbox', mails)]);
  await app.page.setViewportSize({ width: 1440, height: 900 });
  await expect(linesOf(app, 'a.c')).toHaveText([/word.the.end$/]);
  expect(await linesOf(app, 'a.c').textContent()).toMatch(/^\s{8}word/);
  await expect.poll(() => linesOf(app, 'b.go').textContent()).toMatch(/^\s{4}new/);
  await expect(app.page.locator('.monaco-diff-editor.side-by-side')).toHaveCount(0);

  await app.page.setViewportSize({ width: 900, height: 600 });
  await expect(linesOf(app, 'a.c').getByText('end')).toBeInViewport({ ratio: 1 });
  await expect(linesOf(app, 'a.c')).toHaveCount(1);

  await app.page.setViewportSize({ width: 1900, height: 900 });
  await expect(app.file('a.c').locator('.side-by-side')).toBeVisible();
  await expect(linesOf(app, 'a.c')).toHaveCount(1);
  await expect(app.file('c.txt').locator('.side-by-side')).toHaveCount(0);
  await expect(linesOf(app, 'c.txt')).toHaveCount(3);
  await app.button('Side by side').click();
  await app.page.getByRole('menuitemcheckbox', { name: 'Wrap long lines' }).click();
  await expect(linesOf(app, 'c.txt')).toHaveCount(2);
});

test('a patch of 700 files lists them, and any is a few keys away', async ({ launch }) => {
  const repo = Repo.create({ a: 'a\n' });
  const files = Object.fromEntries(
    Array.from({ length: 700 }, (_, index) => [`part/${1000 + index}.txt`, numbered(5)]),
  );
  const app = await launch([
    '--repo',
    repo.path,
    scratchFile('series.mbox', repo.mailsFor([['Add many', files]])),
  ]);
  await app.page.getByRole('navigation', { name: 'Files of this patch' }).getByText('part/1006.txt').click();
  await expect(app.file('part/1006.txt')).toBeFocused();
  await app.press('Control+p');
  await app.dialog.getByPlaceholder('Part of a path').fill('1650');
  await expect(app.dialog.getByRole('option', { selected: true })).toContainText('part/1650.txt');
  await app.press('Enter');
  await expect(app.file('part/1650.txt').locator('.view-line').first()).toBeInViewport();
});

test("at a conflict the stopped patch's message can be read", async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await app.button('Take patch').click();
  await app.button('Message and replies').click();
  await expect(app.page.getByRole('article', { name: 'Mail' })).toContainText('Change the code');
  await app.button('Back to the stop').click();
  await expect(app.page.getByText('Conflict 1 of 1')).toBeVisible();
  expect(repo.read('code.txt')).toContain('line 4\npatch five\nline 6');
});

test('the conflict editor marks the words that differ', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  const marks = app.page.locator('.sides .word-differs');
  await expect(marks).toHaveCount(2);
  const [branch, patch] = await marks.evaluateAll((all) =>
    all.map((mark) => mark.getBoundingClientRect().width),
  );
  expect(branch / patch).toBeCloseTo('branch'.length / 'patch'.length, 1);
});

test('in a low window the result of a conflict gets the room', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.page.setViewportSize({ width: 900, height: 600 });
  await stopAtConflict(app);
  await expect.poll(() => app.page.locator('#result .view-line').count()).toBeGreaterThanOrEqual(15);
  await expect(app.page.locator('#result .word-differs')).toHaveCount(2);
  for (const name of ['Take both', 'Mark resolved', 'Continue'])
    await expect(app.button(name)).toBeInViewport({ ratio: 1 });
});

test('the Link option, the theme and the font size last, and are all under Settings', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Options…').click();
  await app.dialog.getByLabel('Add a Link trailer').fill('https://archive.example.org/');
  await app.button('Done').click();
  await expect
    .poll(() => repo.run('git', ['config', 'patchdesk.link']).stdout)
    .toBe('https://archive.example.org/\n');
  await app.press('Control+,');
  await expect(app.dialog.getByRole('heading', { level: 3 })).toHaveText([
    'Appearance',
    'You',
    'Applying',
    'Checks',
    'Sources',
  ]);
  await app.expectAccessible();
  await app.dialog.getByLabel('Theme').selectOption('dark');
  await app.dialog.getByLabel('Font size').selectOption('16px');
  await app.end();

  const again = await launch(['--repo', repo.path, mailbox]);
  await expect(linesOf(again, 'src/main.c').first()).toHaveCSS('font-size', '16px');
  await expect(again.page.locator('body')).toHaveCSS('background-color', 'rgb(23, 24, 28)');
  await expect(again.page.locator('.monaco-editor.vs-dark').first()).toBeAttached();
  await again.button('Apply 3 patches').click();
  await expect(again.footer).toContainText('Applied 3 patches');
  expect(repo.git('log', '-1', '--format=%b')).toMatch(/^Link: https:\/\/archive.example.org\/\S+/);
});
