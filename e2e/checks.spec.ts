import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';

test("findings stand at their lines, in the list and in the Queue, and come from the user's own script", async ({
  launch,
}) => {
  const [honest, marker] = [
    '#!/bin/sh\n! grep -q "^+int last" || echo "main.c:50: error: a poor name"\n',
    join(scratchFolder(), 'ran'),
  ];
  const repo = Repo.create({ 'main.c': numbered(60), 'lint.sh': { executable: honest } });
  const mails = repo.mailsFor([
    ['Change the end', { 'main.c': numbered(60, { 50: 'int last;' }) }],
    ['Change the check', { 'lint.sh': { executable: `#!/bin/sh\ntouch ${marker}\n` } }],
  ]);
  const app = await launch(['--repo', repo.path, scratchFile('series.mbox', mails)]);
  await expect(app.footer).toContainText('2 will apply');
  await app.button('Settings').click();
  await app.dialog.getByLabel('Run on each patch').fill('./lint.sh');
  await app.press('Escape');
  await expect(app.file('main.c').locator('.inset')).toContainText('a poor name');
  await expect(app.patch('1/2')).toContainText('1 failure');
  await app.expectAccessible();
  await app.tab('Queue').click();
  await expect(app.row('Change the end').getByTitle('Your checks: 1 failure')).toHaveText('✕ 1');

  await app.tab('Review').click();
  await app.button('Apply 2 patches').click();
  await expect(app.footer).toContainText('Applied 2 patches');
  await app.button('Check again').click();
  await expect(app.page.getByLabel('Checks')).toContainText('a poor name');
  expect(existsSync(marker)).toBe(false);
});

test('a build runs only on a press, at each patch, apart from the checkout, and once for a tree', async ({
  launch,
}) => {
  const { repo, mailbox } = cleanSeries();
  const log = scratchFile('runs', '');
  const runs = () => repo.run('cat', [log]).stdout;
  const command = `git log -1 --format=%s | tee -a ${log}; touch built; test ! -e tools/helper.py`;
  repo.git('config', 'patchdesk.build', command);
  const before = repo.state;
  const app = await launch(['--repo', repo.path, mailbox]);
  await app.button('Build and test').click();
  await expect(app.page.getByLabel('Command', { exact: true })).toHaveValue(command);
  await app.page.getByLabel('Where to run it').selectOption('last');
  await app.button('Run').click();
  await expect(app.dialog).toContainText("This runs the patches' code");
  expect(runs()).toBe('');
  await app.button('Run it').click();
  await expect(app.patch('3/3')).toContainText('build fails');
  await expect(app.page.getByRole('log')).toHaveText('tools: add a helper');

  await app.page.getByLabel('Where to run it').selectOption('each');
  await app.button('Run').click();
  await expect(app.button('Run again')).toBeEnabled();
  await expect(app.page.getByLabel('Results').getByRole('button')).toHaveText([
    /Passed/,
    /Passed/,
    /exit code 1/,
  ]);
  expect(runs()).toBe('tools: add a helper\nmain: change both ends\ndocs: say more\n');
  await app.expectAccessible();

  await app.page.getByLabel('Command', { exact: true }).fill('echo so far; sleep 600');
  await app.button('Run').click();
  await expect(app.page.getByRole('log')).toHaveText('so far');
  await app.button('Cancel').click();
  await expect(app.button('Run')).toBeEnabled();
  await expect(app.page.getByLabel('Results').getByRole('button')).toHaveText([
    /Not run/,
    /Not run/,
    /Not run/,
  ]);
  expect(repo.state).toEqual(before);
});
