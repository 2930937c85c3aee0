import { join } from 'node:path';
import { newFileDiff } from '../test/mails';
import { forked, serveGit } from '../test/peers/git-daemon';
import { add, posted, written } from '../test/queue';
import { Repo, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';

test('a pull request is fetched on a press, read, merged through a conflict, and undone', async ({
  launch,
}) => {
  const { repo, fork } = forked();
  repo.commit('Change five here', { 'code.txt': numbered(40, { 5: 'our five' }) });
  const [before, server] = [repo.state, await serveGit(fork)];
  try {
    add(repo, server.request('topic'));
    const app = await launch(['--repo', repo.path]);
    await app.row('A pull request').dblclick();
    await expect(app.footer).toContainText(`Not fetched yet. topic of ${server.url}`);
    expect(repo.git('for-each-ref', 'refs/patchdesk')).toBe('');
    await app.button('Fetch the commits').click();
    await expect(app.footer).toContainText(/will conflict in code.txt.*is the commit that the mail names/);
    await app.press('j', 'j');
    await expect(app.file('note.txt')).toContainText('why');
    await app.expectAccessible();

    await app.button('Merge…').click();
    await expect(app.dialog.getByLabel('Message of the merge')).toHaveValue(
      /^Merge branch 'topic' of git:.*\n\nPull "Small things"/,
    );
    await app.button('Merge').click();
    await expect(app.page.getByRole('heading', { name: 'The merge conflicts with main' })).toBeVisible();
    await app.button('Take theirs').click();
    await app.button('Mark resolved').click();
    await app.button('Continue').click();
    await expect(app.footer).toContainText('Merged into main');
    expect([repo.git('rev-parse', 'HEAD^2'), repo.read('code.txt')]).toEqual([
      fork.head,
      numbered(40, { 5: 'their five' }),
    ]);
    await app.button('Undo').click();
    await expect(app.button('Merge…')).toBeEnabled();
    expect(repo.state).toEqual(before);
  } finally {
    await server.stop();
  }
});

test('a dropped bundle shows its commits, and the branch is fast-forwarded to them', async ({ launch }) => {
  const { repo, fork } = forked();
  const bundle = join(scratchFolder(), 'topic.bundle');
  fork.git('bundle', 'create', '--quiet', bundle, 'main..topic');
  const app = await launch(['--repo', repo.path, bundle]);
  await expect(app.patches).toHaveText([/Bundle/, /1\/2 Change five/, /2\/2 Add a note/]);
  await app.button('Merge…').click();
  await app.button('Merge').click();
  await expect(app.footer).toContainText('Merged into main');
  expect(repo.head).toBe(fork.head);
});

test('a mailed series is applied as a merge', async ({ launch }) => {
  const { repo, mailbox } = cleanSeries();
  const app = await launch(['--repo', repo.path, mailbox]);
  await expect(app.footer).toContainText('3 will apply');
  await app.command('Apply as a merge');
  await app.dialog.getByLabel('Message of the merge').fill('Merge three things');
  await app.button('Merge').click();
  await expect(app.footer).toContainText('This series has landed');
  expect([repo.git('log', '-1', '--format=%s'), repo.git('rev-list', '--count', 'HEAD^..HEAD^2')]).toEqual([
    'Merge three things',
    '3',
  ]);
  await expect(app.button('Undo')).toBeVisible();
});

test('two series are joined and split by hand, and a suggested diff is opened as a patch', async ({
  launch,
}) => {
  const repo = Repo.create({ a: '' });
  const suggestion = written(
    'Re: [PATCH] Add one',
    { id: 'r', parent: 'a', by: 'reviewer' },
    `> Why.\n\nRather this:\n\n${newFileDiff('better', 'text')}`,
  );
  const mails =
    posted('[PATCH] Add one', { id: 'a' }) +
    suggestion +
    posted('[PATCH v2] Bring in two', { id: 'b', by: 'other', on: 1 });
  const app = await launch(['--repo', repo.path, scratchFile('list.mbox', mails)]);
  await app.page.getByRole('searchbox').fill('-is:landed');
  await expect(app.rows).toHaveCount(2);
  for (const title of ['Add one', 'Bring in two']) await app.row(title).locator('.tick').click();
  await app.command('Join the selected series');
  await expect(app.rows).toHaveCount(1);
  await app.rows.dblclick();
  await expect(app.button('Compare with v1')).toBeVisible();
  await app.command('Split the series');
  await app.button('Split').click();
  await expect(app.button('Compare with v1')).toBeHidden();

  await app.tab('Queue').click();
  await app.row('Add one').dblclick();
  await app.button('Open its diff as a patch').click();
  await expect(app.patch('Suggestion for "Add one"')).toContainText('Applies');
});
