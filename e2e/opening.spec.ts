import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, numbered, scratchFile, scratchFolder, splitMails } from '../test/sandbox';
import { expect, test } from './app';
import { PIXEL, cleanSeries } from './fixtures';

test('a dropped mailbox is read, applied and exported again', async ({ launch }) => {
  const { repo, mails, mailbox } = cleanSeries();
  const oracle = repo.copy();
  oracle.git('am', mailbox);
  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByText('Applying to project')).toBeVisible();
  await app.expectAccessible();

  await app.drop(mailbox);
  await expect(app.patches).toHaveText([
    /1\/3 main: change both ends.*Applies/,
    /2\/3.*Applies/,
    /3\/3.*Applies/,
  ]);
  await expect(app.page.getByRole('article')).toContainText('Zoë Author <author@example.org>');
  const diff = app.file('src/main.c');
  await expect(diff).toContainText('int first;');
  await expect(diff).toContainText('38 hidden lines');
  await app.expectAccessible();
  // The mail has no such line: it comes from the repository.
  await diff.locator('.modified').getByTitle('Show Unchanged Region').first().click();
  await expect(diff).toContainText('line 20');

  await app.button('Apply 3 patches').click();
  await expect(app.footer).toContainText('Applied 3 patches to main');
  expect(repo.state).toEqual(oracle.state);

  await app.page.getByRole('tab', { name: 'Export' }).click();
  const commits = app.page.getByRole('listbox', { name: 'Commits' }).getByRole('option');
  await commits.nth(0).click();
  await expect(app.file('tools/helper.py')).toContainText('needle');
  await commits.nth(2).click({ modifiers: ['Shift'] });
  await expect(app.footer).toContainText('Checked: these mails apply');
  const folder = scratchFolder();
  await app.willPick(folder);
  await app.button('Browse…').click();
  await expect(app.page.getByLabel('Export to')).toHaveValue(folder);
  await app.button('Export 3 patches').click();
  await expect(app.dialog).toContainText('git send-email');
  const files = readdirSync(folder).sort();
  expect(files).toEqual([
    '0001-main-change-both-ends.patch',
    '0002-docs-say-more.patch',
    '0003-tools-add-a-helper.patch',
  ]);
  expect(files).toHaveLength(splitMails(mails).length);
  oracle.git('reset', '--hard', 'HEAD~3');
  oracle.git('am', ...files.map((name) => join(folder, name)));
  expect(oracle.head).toBe(repo.head);
});

test('the sample shows a repair, a patch that has landed, and a conflict', async ({ launch }) => {
  const app = await launch();
  await app.button('Try a sample').click();
  await app.row('Partly landed').dblclick();
  await expect(app.patches).toHaveText([
    /Cover letter/,
    /Applies/,
    /Applies after repair/,
    /Landed as [0-9a-f]{7}/,
    /Conflict in src\/ring.c/,
    /Applies/,
  ]);
  await app.patch('2/5').click();
  await expect(app.file('src/ring.c')).toContainText('Do any callers compare');
  await app.expectAccessible();
  await app.button('Show the lines').click();
  await expect(app.dialog.getByRole('row').nth(1)).toHaveText(/·{8}.*»/s);
  await app.expectAccessible();
  await app.page.keyboard.press('Escape');

  await app.button('Apply 4 patches').click();
  await app.button('Take patch').click();
  await app.button('Mark resolved').click();
  await app.button('Continue').click();
  await expect(app.footer).toContainText('Applied 4 patches to main');
});

test('a drop arrives though the screen under it has just changed', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByText('Applying to project')).toBeVisible();
  // Chromium sends one last dragover just before the drop.
  await app.dropData([], [mailbox], () =>
    app
      .tab('Export')
      .evaluate((tab) =>
        addEventListener(
          'dragover',
          () => tab.dispatchEvent(new MouseEvent('mousedown', { bubbles: true })),
          true,
        ),
      ),
  );
  await expect(app.patches).toHaveCount(3);
});

test('mail can be read first, and its drafts follow it into the repository', async ({ launch }) => {
  const { repo, mails } = cleanSeries();
  const files = splitMails(mails).map((mail, index) => scratchFile(`${index + 1}.eml`, mail));
  const app = await launch();
  await app.drop(...files.reverse());
  await expect(app.patches).toHaveText([/1\/3/, /2\/3/, /3\/3/]);
  await expect(app.file('src/main.c')).toContainText(/@@.*int.last;/);
  await app.expectAccessible();
  await app.patch('2/3').locator('.tick').click();

  await app.willPick(repo.path);
  await app.button('Open repository…').click();
  await expect(app.patch('2/3')).toHaveAttribute('aria-checked', 'false');
  await app.button('Apply 2 patches').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.subjects).toEqual(['main: change both ends', 'tools: add a helper']);
});

test('each kind of change looks like what it is', async ({ launch }) => {
  const repo = Repo.create({
    'old.txt': numbered(9),
    'gone.txt': 'bye\n',
    'run.sh': 'true\n',
    'logo.png': PIXEL,
  });
  const changes = {
    ...{ 'old.txt': null, 'new.txt': numbered(9), 'gone.txt': null, 'run.sh': { executable: 'true\n' } },
    ...{
      'logo.png': Buffer.concat([PIXEL, Buffer.from('more')]),
      link: { link: 'run.sh' },
      'add.txt': 'space \n\u202eflip\n',
    },
  };
  const app = await launch([
    '--repo',
    repo.path,
    scratchFile('all.patch', repo.mailsFor([['Change all', changes]])),
  ]);
  await expect(app.file('add.txt')).toContainText(/New file.*Trailing whitespace.*U\+202E/is);
  await expect(app.file('gone.txt')).toContainText(/Deleted.*bye/);
  await expect(app.file('link')).toContainText('Symbolic link');
  await expect(app.file('logo.png').getByRole('img')).toHaveCount(2);
  await expect(app.file('new.txt')).toContainText(/old.txt → new.txt.*Renamed/);
  await expect(app.file('run.sh')).toContainText('Mode 100644 → 100755');
  await app.expectAccessible();
});

test('a pasted diff asks for an author and a message', async ({ launch }) => {
  const { repo } = cleanSeries();
  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByText('Applying to project')).toBeVisible();
  await app.clipboard(`${repo.git('diff', 'main', 'sent~2')}\n`);
  await app.page.keyboard.press('ControlOrMeta+v');
  await expect(app.patches).toHaveText([/Needs an author/]);
  await app.button('Add them…').click();
  await app.dialog.getByLabel('Subject').fill('Typed subject');
  await app.dialog.getByLabel('Author').fill('Ünal');
  await app.dialog.getByLabel('Address').fill('u@example.org');
  await app.expectAccessible();
  await app.button('Save').click();
  await expect(app.patches).toHaveText([/Typed subject.*Applies/]);
  await app.button('Apply 1 patch').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.git('log', '-1', '--format=%an <%ae> %B')).toBe('Ünal <u@example.org> Typed subject');
});

test('what cannot be opened or applied is explained, and nothing changes', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', scratchFolder()]);
  await expect(app.problem).toContainText(/not.* a git repository/i);
  await app.drop(scratchFile('notes.txt', 'Only words.\n'));
  await expect(app.problem).toContainText(/notes.txt.*no patch/);
  await app.expectAccessible();

  repo.write({ 'staged.txt': 'mine\n' });
  repo.git('add', 'staged.txt');
  await app.drop(repo.path, mailbox);
  await expect(app.page.locator('.banner')).toContainText('staged.txt');
  await expect(app.button('Apply 3 patches')).toBeDisabled();

  repo.write({ 'README.md': 'my edit\n' });
  repo.git('reset');
  await expect(app.patch('2/3')).toContainText('Uncommitted work is in the way');
  const before = repo.state;
  await app.button('Apply 3 patches').click();
  await expect(app.problem).toContainText('README.md');
  expect(repo.state).toEqual(before);
});

test("a stranger's text stays text, and the page can reach nothing", async ({ launch }) => {
  const markup = '<img src=x onerror="document.title=1">';
  const repo = Repo.create({ a: 'a\n' });
  const mails = repo.mailsFor([[`${markup}\n\n<b>${markup}</b>`, { [`${markup}.txt`]: `${markup}\n` }]]);
  const app = await launch(['--repo', repo.path, scratchFile('x.patch', mails)]);
  await expect(app.page.getByRole('heading', { level: 1 })).toHaveText(markup);
  await expect(app.file(`${markup}.txt`)).toContainText(/onerror.*onerror/s);
  await expect(app.page.locator('img, b')).toHaveCount(0);

  const escapes = await app.page.evaluate(async () => {
    const script = Object.assign(document.createElement('script'), { textContent: 'window.ran = true' });
    document.body.append(script);
    const fetched = await fetch('data:,x').then(
      () => true,
      () => false,
    );
    return {
      node: 'require' in window || 'process' in window,
      ran: 'ran' in window,
      fetched,
      opened: open('about:blank'),
    };
  });
  expect(escapes).toEqual({ node: false, ran: false, fetched: false, opened: null });
  await app.page.evaluate(async () => {
    location.href = '/icon.svg';
    await new Promise((resolve) => setTimeout(resolve, 500));
  });
  expect(await app.page.evaluate(() => location.pathname)).toBe('/');
});
