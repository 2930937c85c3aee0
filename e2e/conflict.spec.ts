import { Repo, numbered, scratchFile } from '../test/sandbox';
import { expect, test } from './app';
import { PIXEL, conflictingSeries, stopAtConflict } from './fixtures';

test('a conflict is resolved, the run continues, and Undo takes it back', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const before = repo.state;
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await expect(
    app.page.getByText(/The same lines of code.txt were changed by \w+ “Rework five and thirty”/),
  ).toBeVisible();
  await expect(app.button('Continue')).toBeDisabled();
  await expect(app.footer).toContainText('Resolve code.txt to continue');
  await app.button('Panes').click();
  await app.page.getByRole('menuitemcheckbox', { name: 'Show the ancestor' }).click();
  await expect(app.page.locator('.sides > *').nth(1)).toContainText('line 5');
  await expect(app.page.locator('.sides .view-overlays .line-marker')).toHaveCount(1);
  await app.expectAccessible();

  await app.button('Take main').click();
  await expect(app.page.getByText('Conflict 2 of 2')).toBeVisible();
  await app.button('Take both').click();
  await app.button('Previous conflict').click();
  await app.button('Take patch').click();
  await app.page.getByLabel('Result for code.txt').focus();
  await app.page.keyboard.press(process.platform === 'darwin' ? 'Meta+ArrowUp' : 'Control+Home');
  await app.page.keyboard.type('typed j ');
  await app.button('Mark resolved').click();
  await app.button('Continue').click();
  await expect(app.footer).toContainText('Applied 3 patches to main');
  expect(repo.git('show', 'HEAD:code.txt') + '\n').toBe(
    numbered(40, { 1: 'typed j line 1', 5: 'patch five', 30: 'branch thirty\npatch thirty', 40: 'end' }),
  );

  const applied = repo.head;
  await app.button('Undo').click();
  await expect(app.button('Apply 3 patches')).toBeEnabled();
  expect(repo.state).toEqual(before);
  expect(repo.git('for-each-ref', '--format=%(objectname)', 'refs/patchdesk')).toBe(applied);
});

test('Skip leaves the patch out, and asks first only after an edit', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await app.button('Take patch').click();
  await app.button('Skip').click();
  await app.button('Cancel').click();
  expect(repo.read('code.txt')).toContain('line 4\npatch five\nline 6');
  await app.button('Skip').click();
  await app.button('Discard and skip').click();
  await expect(app.footer).toContainText('Applied 2 patches');
  expect(repo.subjects.slice(2)).toEqual(['Add one', 'Add three']);
  expect(repo.state).toMatchObject({ status: '', isStopped: false });
});

test('Abort puts everything back', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  repo.write({ 'notes.txt': 'mine\n' });
  const before = repo.state;
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await app.button('Abort').click();
  await expect(app.button('Apply 3 patches')).toBeEnabled();
  expect(repo.state).toEqual(before);
});

test('a stop and its edits survive a restart, and leftover markers are warned of', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const first = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(first);
  await first.button('Take patch').click();
  await first.end();

  const app = await launch();
  await expect(app.patches).toHaveText([/Applied as/, /Stopped here.*1 left/, /Waiting/]);
  await app.button('Mark resolved').click();
  await app.button('Mark it anyway').click();
  await app.button('Continue').click();
  await expect(app.dialog).toContainText('Conflict markers are left');
  await app.button('Cancel').click();
  await app.button('Take main').click();
  await app.button('Continue').click();
  await expect(app.footer).toContainText('Applied 3 patches');
  expect(repo.read('code.txt')).toBe(numbered(40, { 5: 'patch five', 30: 'branch thirty', 40: 'end' }));
  expect(repo.state.status).toBe('');
});

test('the window follows a stop that git makes, an editor, git add and git am --continue', async ({
  launch,
}) => {
  const { repo, mailbox } = conflictingSeries();
  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByText('Applying to project')).toBeVisible();
  expect(repo.run('git', ['am', '-3', mailbox]).status).toBe(128);
  await expect(app.page.getByText('Conflict 1 of 2')).toBeVisible();
  repo.write({ 'code.txt': 'from my editor\n' });
  await expect(app.page.locator('#result')).toContainText('from my editor');
  repo.git('add', 'code.txt');
  await expect(app.button('Continue')).toBeEnabled();
  repo.git('am', '--continue');
  await expect(app.footer).toContainText('Applied 3 patches');
});

test('saving keeps the encoding and the line ends', async ({ launch }) => {
  const text = (middle: string) => Buffer.from(`caf\xe9\r\n${middle}\r\nend\r\n`, 'latin1');
  const repo = Repo.create({ 'old.txt': text('a') });
  repo.mailsFor([['Change it', { 'old.txt': text('patch') }]]);
  const mailbox = scratchFile('p.patch', repo.must('git', ['format-patch', '--stdout', 'main..sent']).bytes);
  repo.commit('Change it here', { 'old.txt': text('branch') });
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Apply 1 patch').click();
  await expect(app.page.locator('#result')).toContainText('café');
  await app.button('Take both').click();
  await app.button('Mark resolved').click();
  await app.button('Continue').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.read('old.txt', 'latin1')).toBe(text('branch\r\npatch').toString('latin1'));
});

test('a deleted file and a binary file get a plain choice', async ({ launch }) => {
  const picture = (tail: string) => Buffer.concat([PIXEL, Buffer.from(tail)]);
  const repo = Repo.create({ 'a.txt': 'a\n', 'logo.png': PIXEL });
  const mails = repo.mailsFor([['Change both', { 'a.txt': 'patched\n', 'logo.png': picture('patch') }]]);
  repo.commit('Go another way', { 'a.txt': null, 'logo.png': picture('branch') });
  const app = await launch(['--repo', repo.path, scratchFile('p.patch', mails)]);
  await app.button('Apply 1 patch').click();
  await expect(app.page.getByText('The branch deleted this file')).toBeVisible();
  await app.expectAccessible();
  await app.button('Delete the file').click();
  await expect(app.page.getByText('Both sides changed this binary file')).toBeVisible();
  await app.button("Keep the patch's version").click();
  await app.button('Continue').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.has('a.txt')).toBe(false);
  expect(repo.read('logo.png', 'hex')).toBe(picture('patch').toString('hex'));
});

test('with no ancestor, the hunks that fit are applied and the rest is edited in place', async ({
  launch,
}) => {
  const author = Repo.create({ 'code.txt': numbered(40) });
  const mails = author.mailsFor([
    ['Change two lines', { 'code.txt': numbered(40, { 5: 'five', 30: 'thirty' }) }],
  ]);
  const repo = Repo.create({ 'code.txt': numbered(40, { 29: 'drifted' }) });
  const app = await launch(['--repo', repo.path, scratchFile('p.patch', mails)]);
  await expect(app.patches).toHaveText([/Does not apply/]);
  await expect(app.file('code.txt')).toContainText(/thirty.*Does not fit/s);
  await app.button('Apply 1 patch').click();
  await expect(app.page.locator('.hunk-line', { hasText: 'first difference' })).toHaveText([
    /line 29/,
    /drifted/,
  ]);
  await app.expectAccessible();

  await app.button('Apply the hunks that fit').click();
  await app.page.getByLabel('Result for code.txt').focus();
  await app.page.keyboard.type('by hand ');
  await app.button('Mark resolved').click();
  await app.button('Continue').click();
  await expect(app.button('Undo')).toBeVisible();
  expect(repo.read('code.txt')).toBe(numbered(40, { 5: 'five', 27: 'by hand line 27', 29: 'drifted' }));
});

test("a hook's refusal and its output are shown, and the run can go on", async ({ launch }) => {
  const repo = Repo.create({ a: 'a\n' });
  const mailbox = scratchFile('p.patch', repo.mailsFor([['Change a', { a: 'b\n' }]]));
  repo.hook('applypatch-msg', 'echo "no ticket number" >&2; exit 1');
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Apply 1 patch').click();
  await expect(app.page.getByRole('region', { name: 'Output' })).toContainText('no ticket number');
  await expect(app.page.getByText('The applypatch-msg hook refused it.')).toBeVisible();
  await app.expectAccessible();
  repo.hook('applypatch-msg', 'exit 0');
  await app.button('Try again').click();
  await expect(app.footer).toContainText('Applied 1 patch');
});

test('after a crash in the middle of a landing, the next start offers to put it in order', async ({
  launch,
}) => {
  const repo = Repo.create({ a: 'a\n' });
  const mailbox = scratchFile('p.patch', repo.mailsFor([['Change a', { a: 'b\n' }]]));
  const before = repo.state;
  repo.hook('reference-transaction', 'test "$1" = prepared && touch .git/reached && sleep 100');
  const first = await launch(['--repo', repo.path, mailbox]);
  await first.button('Apply 1 patch').click();
  await expect.poll(() => repo.has('.git/reached')).toBe(true);
  await first.end('SIGKILL');
  repo.write({ '.git/hooks/reference-transaction': null });

  const app = await launch(['--repo', repo.path]);
  await app.button('Put it in order').click();
  await expect(app.button('Apply 1 patch')).toBeEnabled();
  expect(repo.state).toEqual(before);
});

test('an edit that Abort discards is brought back, at once or when the patch stops a run again', async ({
  launch,
}) => {
  const { repo, mailbox } = conflictingSeries();
  const before = repo.state;
  const app = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(app);
  await app.button('Take patch').click();
  await app.button('Take both').click();
  await app.button('Abort').click();
  await expect(app.dialog).toContainText('A copy is kept');
  const edited = repo.read('code.txt');
  await app.button('Discard and abort').click();
  await expect(app.page.getByText('Your work on code.txt is kept.')).toBeVisible();
  expect(repo.state).toEqual(before);
  await app.expectAccessible();
  await app.button('Bring it back').click();
  await expect(app.page.getByText('Brought back code.txt.')).toBeVisible();
  expect([repo.read('code.txt'), repo.state.status]).toEqual([edited, ' M code.txt']);
  await app.end();

  repo.git('checkout', 'code.txt');
  const again = await launch(['--repo', repo.path, mailbox]);
  await stopAtConflict(again);
  await expect(again.page.getByText('Your earlier work on this patch is kept.')).toBeVisible();
  await again.button('All kept work…').click();
  await expect(again.dialog).toContainText('Abort at "Change the code"');
  await again.expectAccessible();
  await again.dialog.getByRole('button', { name: 'Bring it back' }).click();
  await expect(again.page.getByText('Conflict 1 of 2')).toBeHidden();
  await again.button('Mark resolved').click();
  await again.button('Continue').click();
  await expect(again.footer).toContainText('Applied 3 patches');
  expect(repo.read('code.txt')).toBe(edited);
});

test('a stop whose state is damaged says so, and can be aborted', async ({ launch }) => {
  const { repo, mailbox } = conflictingSeries();
  const before = repo.state;
  repo.patchdesk(['am', '-3', mailbox]);
  repo.write({ '.git/rebase-apply/next': '' });
  const app = await launch(['--repo', repo.path]);
  await expect(app.page.getByText('rebase-apply/next is damaged')).toBeVisible();
  await app.button('Abort the run').click();
  await expect(app.button('Abort the run')).toBeHidden();
  await expect.poll(() => repo.state).toEqual(before);
});
