import { lacks } from '../test/peers/programs';
import { PublicInbox } from '../test/peers/public-inbox';
import { SmtpServer } from '../test/peers/smtp';
import { add, posted, queueOf, written } from '../test/queue';
import { Repo, numbered, scratchFolder } from '../test/sandbox';
import { expect, test } from './app';
import { cleanSeries } from './fixtures';
import type { App } from './window';

const peers = [];
const stoppedLater = (peer) => (peers.push(peer), peer);
test.afterEach(() => Promise.all(peers.splice(0).map((peer) => peer.stop())));

const notice = (app: App) => app.page.locator('.notices');
const received = (smtp: SmtpServer, count: number) =>
  expect.poll(() => smtp.received.length, { timeout: 30_000 }).toBe(count);

/** With today's date on its commits. */
function actAs(repo: Repo, name: string) {
  const person = { NAME: `Test ${name}`, EMAIL: `${name.toLowerCase()}@example.org`, DATE: undefined };
  const entries = ['AUTHOR', 'COMMITTER'].flatMap((role) =>
    Object.entries(person).map(([key, value]) => [`GIT_${role}_${key}`, value]),
  );
  const env = { ...Object.fromEntries(entries), PATCHDESK_DATA_DIR: scratchFolder() };
  Object.assign(repo.env, env);
  return env;
}

test.describe('an SMTP server', () => {
  test.skip(lacks('python3-aiosmtpd'));

  test('two people take a series from v1 to thanks, through a list', async ({ launch }) => {
    test.skip(lacks('public-inbox'));
    test.slow();
    const [smtp, inbox] = [
      stoppedLater(await SmtpServer.start()),
      stoppedLater(await PublicInbox.start(written('Welcome', { id: 'welcome' }))),
    ];
    const project = Repo.create({ 'ring.c': numbered(30) });
    smtp.configure(project);
    project.git('config', 'patchdesk.sendDelay', '0');
    project.patchdesk(['source', 'add', 'list', inbox.list]);
    const fork = project.copy();
    fork.git('remote', 'add', 'origin', project.path);
    const [authorEnv, maintainerEnv] = [actAs(fork, 'Author'), actAs(project, 'Maintainer')];
    fork.git('switch', '--quiet', '--create', 'ring');
    fork.commit('ring: start early\n\nIt was late.', { 'ring.c': numbered(30, { 3: 'int early;' }) });
    fork.commit('ring: add a limit\n\nIt had none.', { 'limit.h': 'int limit = 7;\n' });

    const author = await launch(['--repo', fork.path], authorEnv);
    const maintainer = await launch(['--repo', project.path], maintainerEnv);
    let delivered = 0;
    async function deliver(count: number, ...readers: App[]) {
      await received(smtp, delivered + count);
      await inbox.add(smtp.mailbox(delivered));
      delivered += count;
      for (const reader of readers) {
        await reader.tab('Queue').click();
        await reader.command('Sync the sources');
      }
    }
    async function expectIn(app: App, view: string, text: string | RegExp) {
      await app.tab('Queue').click();
      await app.view(view).click();
      await expect(app.row('A better ring')).toContainText(text);
    }
    const states = () =>
      [fork, project].map((repo) => queueOf(repo, '--all').map(({ state }) => state)).join(' ');

    await author.tab('Export').click();
    await author.page.getByLabel('To', { exact: true }).fill('list@example.org');
    await author.page.getByRole('checkbox', { name: 'Cover letter' }).check();
    await author.page.getByLabel('Cover letter subject').fill('A better ring');
    await author.page.getByLabel('Cover letter text').fill('Two steps.');
    await author.button('Send…').click();
    await expect(author.dialog).toContainText('list@example.orgnamed by you');
    await author.expectAccessible();
    await author.button('Send 3 mails').click();
    await deliver(3, author, maintainer);
    await expectIn(author, 'Sent by you', 'nobody has answered yet');
    await expectIn(maintainer, 'Your turn', 'Test Author');
    expect(states()).toBe('waiting open');

    await maintainer.row('A better ring').dblclick();
    await expect(maintainer.file('ring.c')).toContainText('int early;');
    await maintainer.press('t', 'j');
    await expect(maintainer.file('limit.h')).toContainText('int limit');
    await maintainer.press(']', 'c');
    await maintainer.page.getByLabel('Your comment').fill('Why seven?');
    await maintainer.button('Send review…').click();
    await expect(maintainer.page.getByLabel('The mail')).toHaveValue(/Reviewed-by: Test Maintainer/);
    await expect(maintainer.dialog.getByLabel('To', { exact: true })).toHaveValue(
      'Test Author <author@example.org>',
    );
    await maintainer.expectAccessible();
    await maintainer.button('Send 2 mails').click();
    await expect(maintainer.file('limit.h')).toContainText(/Test Maintainerreplied on line 1.*Why seven\?$/);
    await expect(maintainer.button('Send review…')).toBeHidden();
    await deliver(2, author, maintainer);
    await expectIn(maintainer, 'Waiting for the author', 'Test Author');
    await expectIn(author, 'Your turn', 'Test Maintainer');
    expect(states()).toBe('open waiting');

    await author.row('A better ring').dblclick();
    await author.patch('2/2').click();
    await author.button('Answer').click();
    await author.page.getByLabel('Your comment').fill('Eight, then.');
    await author.button('Send review…').click();
    await expect(author.page.getByLabel('The mail')).toHaveValue(/> Why seven\?\n\nEight, then\./);
    await author.button('Send').click();
    await deliver(1, maintainer);
    expect(smtp.received[5].header('In-Reply-To')).toBe(smtp.received[4].header('Message-ID'));
    await expect.poll(states).toBe('waiting open');

    fork.write({ 'limit.h': 'int limit = 8;\n' });
    fork.git('commit', '--amend', '--no-edit', '--all');
    await author.tab('Export').click();
    await author.page.getByRole('region', { name: 'Comments on v1' }).getByRole('checkbox').check();
    await expect(author.page.getByText('1 of 1 done')).toBeVisible();
    await author.button('Collect trailers…').click();
    await expect(author.dialog).toContainText(/start early.*Reviewed-by: Test Maintainer/);
    await author.expectAccessible();
    await author.button('Write 1 trailer').click();
    await author.page.getByRole('tab', { name: '1/2' }).click();
    await expect(author.page.getByRole('document', { name: 'The mail' })).toContainText(
      'Reviewed-by: Test Maintainer',
    );
    await author.button('Send…').click();
    await expect(author.dialog).toContainText('answered v1');
    await author.button('Send 3 mails').click();
    await deliver(3, author, maintainer);
    await expectIn(maintainer, 'Your turn', 'v2');
    expect(states()).toBe('waiting open');

    await maintainer.row('A better ring').dblclick();
    await maintainer.button('Apply 2 patches').click();
    await expect(maintainer.footer).toContainText('Applied 2 patches');
    expect(project.git('log', '--format=%T %an %B')).toBe(fork.git('log', '--format=%T %an %B'));
    await expectIn(maintainer, 'Landed', 'Test Author');
    await maintainer.button('Send thanks… 1').click();
    await expect(maintainer.page.getByLabel('The mail')).toHaveValue(
      new RegExp(`Applied to main, thanks.*${project.head}`, 's'),
    );
    await maintainer.button('Send').click();
    await expect(maintainer.button(/Send thanks/)).toBeHidden();
    fork.git('pull', '--quiet', '--rebase', 'origin', 'main');
    fork.git('branch', '--force', 'main', 'FETCH_HEAD');
    await deliver(1, author);
    await expectIn(author, 'Landed', 'v2');
    expect(states()).toBe('landed landed');
  });

  test('a newcomer sets sending up on the way, undoes, and mends a password in the outbox', async ({
    launch,
  }) => {
    const smtp = stoppedLater(await SmtpServer.start());
    const { repo, mailbox } = cleanSeries();
    repo.git('config', 'sendemail.smtpSSLCertPath', smtp.certificate.certFile);
    repo.git('config', 'patchdesk.sendDelay', '600');
    const app = await launch(['--repo', repo.path, mailbox]);
    await expect(app.file('src/main.c')).toContainText('int first;');
    await app.press('t', 'r');
    await app.button('Change…').click();
    const form = app.page.getByRole('dialog', { name: 'Set up sending' });
    await form.getByLabel('Provider').selectOption('Fastmail');
    await expect(form.getByLabel('Port')).toHaveValue('465');
    await form.getByLabel('Encryption').selectOption('STARTTLS');
    for (const [label, value] of Object.entries({
      Server: 'localhost',
      Port: String(smtp.port),
      User: 'user',
      Password: 'secret',
    }))
      await form.getByLabel(label).fill(value);
    await app.button('Send a test to myself').click();
    await expect(form).toContainText('The server took a mail for maintainer@example.org');
    await app.expectAccessible();
    await form.getByLabel('Password').fill('mistyped');
    await form.getByLabel('Only for this repository').check();
    await app.button('Save').click();
    await expect(app.dialog).toContainText('through localhost');

    await app.dialog.getByLabel('Cc').fill('colleague');
    await app.button('Send').click();
    await expect(app.dialog).toContainText('"colleague" is no address');
    await app.dialog.getByLabel('Cc').fill('colleague@example.org');
    await app.button('Send').click();
    await expect(app.button('Outbox 1')).toBeVisible();
    await notice(app).getByRole('button', { name: 'Undo' }).click();
    await app.button('Send review…').click();
    await expect(app.dialog.getByLabel('Cc')).toHaveValue('colleague@example.org');
    await app.button('Send').click();

    await app.button('Outbox 1').click();
    await app.button('Send now').click();
    await expect(app.dialog).toContainText('refused the login');
    await app.expectAccessible();
    await app.dialog.getByLabel('Password').fill('secret');
    await app.button('Send now').click();
    await expect(app.dialog).toContainText('Nothing is waiting');
    expect(smtp.received.map(({ to }) => to.join())).toEqual([
      'maintainer@example.org',
      'author@example.org,colleague@example.org',
    ]);
  });

  test('a discussion is answered, and a crash in mid-send sends nothing twice', async ({ launch }) => {
    const smtp = stoppedLater(await SmtpServer.start());
    const repo = Repo.create({ a: '' });
    smtp.configure(repo);
    repo.git('config', 'patchdesk.sendDelay', '0');
    add(
      repo,
      posted('[PATCH] Add one', { id: 'one' }),
      written('A question', { id: 'q', by: 'asker' }, 'Does it work?\n-- \nMy signature'),
    );
    smtp.failAt(1, 'hang');
    const app = await launch(['--repo', repo.path]);
    await app.view('Discussions').click();
    await app.row('A question').dblclick();
    await app.button('Reply…').click();
    await expect(app.page.getByLabel('The mail')).toHaveValue(/wrote:\n> Does it work\?\n\n$/);
    await app.page.getByLabel('The mail').press('Control+End');
    await app.page.keyboard.type('It does.');
    await app.button('Send').click();
    await received(smtp, 1);
    await app.end('SIGKILL');

    const again = await launch(['--repo', repo.path]);
    await again.button('! Outbox 1').click();
    await expect(again.dialog).toContainText('it may have arrived');
    await again.button('It has arrived').click();
    await expect(again.dialog).toContainText('Nothing is waiting');
    await again.button('Close').click();
    await expect(again.page.getByRole('listbox', { name: 'Mails' })).toContainText('Test Maintainer');
    expect(smtp.received).toMatchObject([
      { to: ['asker@example.org'], text: expect.stringContaining('\nIt does.\n') },
    ]);
  });
});
