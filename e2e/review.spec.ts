import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { type Files, Repo, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries, conflictingSeries } from './fixtures';

test('a hunk is left out', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.page.getByLabel('Hunk 1 of 2').uncheck();
  await expect(app.patch('1/3')).toContainText(/in part.*\+1−1/);
  await app.button('Apply 3 patches').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.read('src/main.c')).toBe(numbered(60, { 50: 'int last;' }));
});

test('the base is found, and the series applied there on a new branch', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const main = repo.head;
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText('2 will apply, 1 will conflict on main.');
  await expect(app.footer).toContainText('All apply on v1, 2 commits back.');
  await app.button('Apply there on a new branch').click();
  await app.page.getByLabel('Branch name').fill('topic');
  await app.button('Use this branch').click();
  await expect(app.footer).toContainText('3 will apply on topic.Applying will create and switch to topic.');
  expect(repo.git('branch')).toBe('* main');

  await app.button('Apply 3 patches').click();
  await expect(app.footer).toContainText('Applied 3 patches to topic');
  expect(repo.git('rev-parse', 'main', 'topic~3')).toBe(`${main}\n${repo.git('rev-parse', 'v1')}`);
});

test('the forecast follows the branch picker and the ticks', async ({ launch }) => {
  const repo = Repo.create({ a: numbered(5) });
  const mails = repo.mailsFor([
    ['First', { b: 'new\n' }],
    ['Second', { b: 'newer\n' }],
  ]);
  const app = await launch(['--repo', repo.path, scratchFile('s.mbox', mails)]);
  await app.patch('1/2').locator('.tick').click();
  await expect(app.patch('2/2')).toContainText('Needs 1/2, which is unticked');
  await app.button('Branch: main').click();
  await app.expectAccessible();
  await app.page.getByRole('option', { name: 'sent' }).click();
  await expect(app.patch('2/2')).toContainText('Already in sent');
  expect(repo.git('branch', '--show-current')).toBe('main');
});

test('two versions are compared, and a series is seen as one diff and searched', async ({ launch }) => {
  const repo = Repo.create({ a: numbered(5) });
  const kept = ['Keep this', { kept: 'same\n' }];
  const older = repo.mailsFor([
    kept,
    ['Tune a', { a: numbered(5, { 2: 'draft' }) }],
    ['Drop this', { dropped: 'x\n' }],
  ]);
  const newer = repo.mailsFor(
    [kept, ['Tune a', { a: numbered(5, { 2: 'final' }) }], ['Bring more', { more: 'needle\n' }]],
    '-v2',
  );
  const app = await launch(['--repo', repo.path, scratchFile('s.mbox', older + newer)]);
  await app.button('Compare with v1').click();
  await expect(app.page.locator('.file-header')).toHaveText([
    /Same.*Keep this/,
    /Changed.*Tune a/,
    /New.*Bring more/,
    /Gone.*Drop this/,
  ]);
  await expect(app.file('Tune a')).toContainText(/\+draft.*\+final/s);
  await app.expectAccessible();

  await app.command('See the series as one diff');
  await expect(app.page.locator('.file-header h3')).toHaveText(['a', 'kept', 'more']);
  await app.page.keyboard.press('Control+Shift+f');
  await app.page.getByPlaceholder('Text in a message').fill('NEEDLE');
  await expect(app.dialog.getByRole('option')).toHaveText(['+needle3/3 · more']);
  await app.expectAccessible();
  await app.page.keyboard.press('Enter');
  await expect(app.file('more').getByRole('textbox')).toBeFocused();
});

test('a comment goes into a reply that git send-email takes', async ({ launch }) => {
  const { repo, mails, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.file('src/main.c').getByText('int last;').hover();
  const plus = await app.page.locator('.comment-here').boundingBox();
  await app.page.mouse.click(plus.x + 8, plus.y + 8);
  await expect(app.page.getByLabel('Your comment')).toBeFocused();
  await app.page.keyboard.type('Why not größer?');
  await app.button('Add my trailer').click();
  await app.page.getByRole('menuitem', { name: 'Acked-by' }).click();
  await app.button('Reply…').click();
  await expect(app.page.getByLabel('The mail')).toBeVisible();
  await app.page.getByLabel('The mail').press('Control+End');
  await app.page.keyboard.type('Regards\n');
  await app.expectAccessible();
  await app.button('Close').click();
  await app.button('Reply…').click();
  await expect(app.page.getByLabel('The mail')).toHaveValue(/Regards/);
  const path = join(scratchFolder(), 'reply.eml');
  await app.willPick(path);
  await app.button('Save as .eml…').click();
  await expect(app.dialog).toBeHidden();

  const reply = readFileSync(path, 'utf8');
  expect(reply).toContain('> +int last;\n\nWhy not größer?\n');
  expect(reply).toContain('Acked-by: Test Maintainer <maintainer@example.org>');
  expect(reply).not.toContain('int first');
  const sent = repo.git('send-email', '--dry-run', '--confirm=never', '--smtp-server=/bin/false', path);
  expect(sent).toContain(`In-Reply-To: ${/^Message-Id: (.*)/im.exec(mails)[1]}`);
  expect(sent).toMatch(/^To: .*author@example.org/m);
  expect(sent).toContain('list@example.org');
});

test('drafts survive a crash, and a newer copy of the thread keeps them', async ({ launch }) => {
  const { repo, mails, mailbox } = cleanSeries();
  const first = await launch(['--repo', repo.path, mailbox]);
  await first.button('Mark reviewed').click();
  await first.patch('3/3').locator('.tick').click();
  await first.page.getByText('The reason is plain.').hover();
  await first.button('Comment on line 1 of the message').click();
  await first.page.keyboard.type('Not to me.');
  await expect.poll(() => repo.run('grep', ['-r', 'Not to me\\.', '.git/patchdesk']).status).toBe(0);
  await first.end('SIGKILL');

  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByLabel('Your comment')).toHaveValue('Not to me.');
  const reply = [
    'From x Mon Sep 17 00:00:00 2001\nFrom: Test Reviewer <r@example.org>\nSubject: Re: [PATCH 1/3] main: change both ends',
    `In-Reply-To: ${/^Message-Id: (.*)/im.exec(mails)[1]}\nMessage-Id: <r@example.org>\n`,
    '> +int first;\n\nGood name.\n\nTested-by: Test Reviewer <r@example.org>\n',
  ].join('\n');
  await app.drop(scratchFile('newer.mbox', mails + reply));
  await expect(app.file('src/main.c')).toContainText(/Test Reviewerreplied on line 5AnswerGood name\.$/);
  await expect(app.patch('1/3')).toContainText('reviewed · 1 reply · 1 draft');
  await app.button('Apply 2 patches').click();
  await app.button('Thank the author…').click();
  await expect(app.page.getByLabel('The mail')).toHaveValue(
    new RegExp(`Applied to main, thanks.*${repo.head}`, 's'),
  );
  expect(repo.git('log', '-1', '--format=%(trailers)', 'HEAD~')).toBe(
    'Tested-by: Test Reviewer <r@example.org>',
  );
});

test('a whole review is done by keyboard alone', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  const { keyboard } = app.page;
  await expect(app.file('src/main.c')).toContainText('int first;');
  await keyboard.press('?');
  await expect(app.dialog).toContainText('Next hunk');
  await app.expectAccessible();
  await keyboard.press('Escape');

  await keyboard.type(']]x');
  await expect(app.page.getByLabel('Hunk 2 of 2')).not.toBeChecked();
  await keyboard.type('[c');
  await expect(app.page.getByLabel('Your comment')).toBeFocused();
  await keyboard.type('just a remark');
  await keyboard.press('Escape');
  await keyboard.type('mtr');
  await expect(app.page.getByLabel('The mail')).toHaveValue(
    /just a remark\n\n.*Reviewed-by: Test Maintainer/s,
  );
  await keyboard.press('Escape');

  await keyboard.type('j j');
  await keyboard.press('Alt+ArrowUp');
  await keyboard.press('Alt+ArrowUp');
  await expect(app.patches).toHaveText([/3\/3/, /1\/3/, /2\/3/]);
  await keyboard.press('e');
  await expect(app.dialog.getByLabel('Subject')).toBeFocused();
  await keyboard.type('tools: a better subject\n');
  await keyboard.press('Control+.');
  await expect(app.footer).toContainText('Applied 1 patch');
  await keyboard.press('Control+Enter');
  await expect(app.footer).toContainText('Applied 2 patches');
  expect(repo.subjects).toEqual(['tools: a better subject', 'main: change both ends']);
  expect(repo.read('src/main.c')).toBe(numbered(60, { 5: 'int first;' }));
  expect(repo.git('log', '-1', '--format=%b')).toContain('Reviewed-by: Test Maintainer');
});

test('patches go into the work tree without a commit, with the options that were set', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const head = repo.head;
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Options…').click();
  await app.dialog.getByLabel('Folder to put in front').fill('elsewhere');
  await app.dialog.getByLabel('Not these').fill('*.c\n*.md');
  await app.expectAccessible();
  await app.button('Done').click();
  await expect(app.patches).toHaveText([/\+0−0/, /\+0−0/, /Applies.*\+1−0/]);
  await app.patch('1/3').locator('.tick').click();
  await app.patch('2/3').locator('.tick').click();
  await app.button('Other ways').click();
  await app.page.getByRole('menuitem', { name: 'without committing' }).click();
  await expect(app.page.getByText('Nothing was committed')).toBeVisible();
  expect([repo.head, repo.read('elsewhere/tools/helper.py')]).toEqual([head, 'print("needle")\n']);
});

test('the smallest window holds long names, and the panes are remembered', async ({ launch }) => {
  const long = 'very-long-name-'.repeat(12);
  const repo = Repo.create({ a: 'a\n' });
  const mailbox = scratchFile(
    's.mbox',
    repo.mailsFor([[long + long, { [`${long}/${long}.txt`]: `${long}${long}\n` }]]),
  );
  repo.git('switch', '-c', long);
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.page.setViewportSize({ width: 900, height: 600 });
  for (const name of ['Apply 1 patch', 'Reply…', 'Fold this file', 'Commands', 'Settings'])
    await expect(app.button(name)).toBeInViewport({ ratio: 1 });

  await app.page.setViewportSize({ width: 1440, height: 900 });
  await expect
    .poll(async () => (await app.page.locator('.sidebar').boundingBox()).width)
    .toBeCloseTo(360, -1);
  await app.page.getByRole('separator').focus();
  await app.page.keyboard.press('ArrowLeft');
  await app.page.keyboard.press('s');
  await expect.poll(async () => (await app.page.locator('.sidebar').boundingBox()).width).toBeLessThan(350);
  await app.button('Settings').click();
  await expect(app.dialog.getByLabel('Side by side')).not.toBeChecked();
  const { width } = await app.page.locator('.sidebar').boundingBox();
  await app.end();
  const again = await launch();
  await expect(again.button('Unified')).toBeVisible();
  await again.button('Settings').click();
  await expect(again.dialog.getByLabel('Side by side')).not.toBeChecked();
  expect((await again.page.locator('.sidebar').boundingBox()).width).toBeCloseTo(width, -1);
});

test('the end of a very long file, and the last of many files, can be reached', async ({ launch }) => {
  const repo = Repo.create({ a: 'a\n' });
  const many = Object.fromEntries(
    Array.from({ length: 300 }, (_, index) => [`f/${1000 + index}`, `file ${index}\n`]),
  );
  const mails = repo.mailsFor([
    ['Long', { long: numbered(50_000) }],
    ['Many', many],
  ]);
  const app = await launch(['--repo', repo.path, scratchFile('s.mbox', mails)]);
  const toEnd = () => app.page.getByRole('article').evaluate((pane) => pane.scrollTo(0, pane.scrollHeight));
  await expect(app.file('long')).toContainText('line 10');
  await toEnd();
  await expect(app.page.getByText('line 50000')).toBeInViewport();
  expect(await app.page.locator('.view-line').count()).toBeLessThan(200);
  await app.patch('2/2').click();
  await expect(app.file('f/1000')).toContainText('file 0');
  await app.file('f/1299').waitFor();
  await toEnd();
  await expect(app.file('f/1299')).toContainText('file 299');
  expect(await app.page.locator('.monaco-editor').count()).toBeLessThan(60);
});

test('a long forecast shows how far it is, and can be cancelled and begun again', async ({ launch }) => {
  const repo = Repo.create({ a: 'start\n', '.gitattributes': 'a merge=slow\n' });
  const edits = Array.from({ length: 25 }, (_, index): [string, Files] => [
    `Step ${index}`,
    { a: `${index}\n` },
  ]);
  const mailbox = scratchFile('s.mbox', repo.mailsFor(edits));
  repo.commit('Drift', { a: 'drifted\n' });
  const brake = scratchFile('brake', '');
  repo.git('config', 'merge.slow.driver', `test -e '${brake}' && sleep 1; false`);
  const before = repo.state;
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText(/Trying the patches on main….*\d+ of 25/);
  await app.button('Cancel').click();
  await expect(app.patches.last()).toContainText('Not tried');
  await expect(app.button('Apply 25 patches')).toBeDisabled();
  await app.expectAccessible();
  expect(repo.state).toEqual(before);

  rmSync(brake);
  await app.button('Try them').click();
  await expect(app.patches.last()).toContainText('Conflict in a');
});

test('advice names flags in a terminal, and none in the window', async ({ launch }) => {
  const repo = Repo.create({ a: numbered(20) });
  const mailbox = scratchFile('s.mbox', repo.mailsFor([['Edit', { a: numbered(20, { 10: 'theirs' }) }]]));
  repo.commit('Drift', { a: numbered(20, { 8: 'ours' }) });
  expect(repo.copy().patchdesk(['am', mailbox]).stderr).toContain('A three-way merge (-3)');
  const app = await launch(['--repo', repo.path, mailbox]);
  const threeWay = app.page.getByRole('checkbox', { name: 'Three-way merge' });
  await threeWay.uncheck();
  await expect(app.page.locator('.banner')).toContainText('A three-way merge may still');
  await threeWay.check();
  await expect(app.patches.first()).toContainText('Applies by three-way merge');
});

test('in a partial clone the forecast offers to fetch what it lacks', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  repo.git('config', 'uploadpack.allowFilter', 'true');
  const clone = new Repo();
  repo.git('clone', '--quiet', '--filter=blob:none', '--sparse', `file://${repo.path}`, clone.path);
  const app = await launch(['--repo', clone.path, mailbox]);
  await expect(app.patch('change both ends')).toContainText('Needs files that are not fetched');
  await app.button('Fetch the files').click();
  await expect(app.footer).toContainText('3 will apply');
  await expect(app.button('Fetch the files')).toBeHidden();
});
