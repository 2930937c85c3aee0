import { startDns } from '../test/peers/dns';
import { Dovecot } from '../test/peers/dovecot';
import { Patchwork } from '../test/peers/patchwork';
import { lacks } from '../test/peers/programs';
import { PublicInbox } from '../test/peers/public-inbox';
import { certificate, startProxy, startSite } from '../test/peers/web';
import { add } from '../test/queue';
import { Repo, scratchFile, scratchFolder } from '../test/sandbox';
import { DkimSigner, PatattSigner, withSeparator, withoutSeparator } from '../test/signers';
import { single, thread } from '../test/threads';
import { expect, test } from './app';
import type { App } from './window';

const peers = [];
const stoppedLater = (peer) => (peers.push(peer), peer);
test.afterEach(() => Promise.all(peers.splice(0).map((peer) => peer.stop())));

async function paste(app: App, text: string): Promise<void> {
  await app.clipboard(text);
  await app.press('Control+v');
}

async function addSource(app: App, location: string, estimate: string, fields = {}): Promise<void> {
  await app.button('Add a source…').click();
  for (const [label, value] of Object.entries({ 'Address or path': location, ...fields }))
    await app.dialog.getByLabel(label).fill(value);
  await app.press('Enter');
  await expect(app.dialog).toContainText(estimate);
  await app.expectAccessible();
  await app.button('Add the source').click();
  await expect(app.dialog).toBeHidden();
}

test.describe('a public-inbox', () => {
  test.skip(lacks('public-inbox'));

  test('a pasted link opens its thread, which is completed, and its other version found', async ({
    launch,
  }) => {
    const mails = [
      ...thread('ring', { ago: 9 }),
      ...thread('ring', { version: 2 }),
      ...thread('gap'),
      single('one'),
    ];
    const inbox = stoppedLater(await PublicInbox.start(mails.join('')));
    const repo = Repo.create({ a: '' });
    repo.git('config', 'b4.midmask', `${inbox.origin}/all/%s`);
    const app = await launch(['--repo', repo.path]);
    await expect(app.page.getByText('Applying to project')).toBeVisible();
    await paste(app, `${inbox.list}ring-2@example.org/T/#u`);
    await expect(app.patch('2/2 Add ring2')).toHaveAttribute('aria-selected', 'true');
    await expect(app.patch('1/2 Add ring1')).toContainText('1 reply');
    await app.command('Look for other versions');
    await expect(app.button('Compare with v2')).toBeVisible();

    add(repo, ...thread('gap').slice(0, 2));
    await app.press('Control+1');
    await app.row('All about gap').getByRole('button', { name: 'Fetch it' }).click();
    await expect(app.row('All about gap')).not.toContainText('missing');
    await app.press('/');
    await paste(app, '<one@example.org>');
    await app.button('Apply 1 patch').click();
    await expect(app.footer).toContainText('Applied 1 patch');
    expect(repo.subjects).toEqual(['Add one']);
  });

  test('a source syncs by itself, again on request, and says when it is offline', async ({ launch }) => {
    const inbox = stoppedLater(await PublicInbox.start(thread('ring').join('')));
    const repo = Repo.create({ a: '' });
    const app = await launch(['--repo', repo.path]);
    await addSource(app, inbox.list, 'about 4 mails', { Name: 'devel' });
    await expect(app.rows).toHaveText([/All about ring/]);
    await expect(app.button(/^devel/)).toContainText('just now');

    await inbox.add(single('new'));
    await app.button('Sync').click();
    await expect(app.rows).toHaveText([/Add new/, /All about ring/]);
    await inbox.stop();
    await app.button('Sync').click();
    await expect(app.problem).toContainText('cannot be reached');
    await expect(app.button(/^devel/)).toContainText('offline');
    await app.expectAccessible();
    await app.end();

    await inbox.add(single('later', 0));
    const again = await launch(['--repo', repo.path]);
    await expect(again.rows).toHaveCount(3);
    await again.button(/^devel/).click();
    await again.expectAccessible();
    await again.button('Remove').click();
    await expect(again.button(/^devel/)).toBeHidden();
    await expect(again.rows).toHaveCount(3);
  });
});

test('an IMAP folder is added with its password, and synced twice', async ({ launch }) => {
  test.skip(lacks('dovecot-imapd'));
  const dovecot = stoppedLater(await Dovecot.start(thread('ring').join('')));
  const repo = Repo.create({ a: '' });
  repo.git('config', 'http.sslCAInfo', dovecot.tls.certFile);
  const app = await launch(['--repo', repo.path]);
  await addSource(app, dovecot.url, 'about 4 mails', { Name: 'inbox', Password: 'secret' });
  await expect(app.rows).toHaveText([/All about ring/]);
  dovecot.add(single('new'));
  await app.button('Sync').click();
  await expect(app.rows).toHaveText([/Add new/, /All about ring/]);
  await app.end();

  repo.git('config', 'credential.helper', `store --file=${scratchFile('credentials', '')}`);
  const again = await launch(['--repo', repo.path]);
  await again.button('inbox no login').click();
  await again.dialog.getByLabel('Password').fill('wrong');
  await again.press('Enter');
  await expect(again.dialog).toContainText('refused the login');
  await again.dialog.getByLabel('Password').fill('secret');
  await again.press('Enter');
  await expect(again.dialog).not.toContainText('refused');
  dovecot.add(single('later'));
  await expect.poll(() => repo.patchdesk(['sync']).stdout).toContain('Added 1 mail');
});

test('a link is fetched through a proxy, a download is cancelled, and a web page is offered to the browser', async ({
  launch,
}) => {
  const tls = certificate();
  const answers = { '/page': '<!doctype html>', '/o/r/pull/1.patch': single('one') };
  const site = stoppedLater(
    await startSite(({ url }, response) => answers[url] && response.end(answers[url]), tls),
  );
  const proxy = stoppedLater(await startProxy(site));
  const repo = Repo.create({ a: '' });
  repo.git('config', 'http.sslCAInfo', tls.certFile);
  repo.git('config', 'http.proxy', proxy.origin);
  const app = await launch(['--repo', repo.path], { no_proxy: '' });
  await expect(app.page.getByText('Applying to project')).toBeVisible();
  await paste(app, `${site.origin}/never`);
  await app.button('Cancel').click();
  await expect(app.page.getByText('Cancelled.')).toBeVisible();
  await paste(app, `${site.origin}/page`);
  await expect(app.problem.getByRole('button', { name: 'Open in the browser' })).toHaveAttribute(
    'title',
    `${site.origin}/page`,
  );
  await app.dropLink(`${site.origin}/o/r/pull/1`);
  await expect(app.patches).toHaveText([/Add one/]);
  expect(proxy.requests.at(-1)).toBe(`CONNECT ${new URL(site.origin).host}`);
});

test("Patchwork's state and checks are shown in the queue and beside the mail", async ({ launch }) => {
  const patchwork = await Patchwork.start();
  stoppedLater(patchwork.site);
  const mail = single('one');
  patchwork.addSeries(1, [mail]);
  patchwork.addCheck(1, 'build', 'fail', 'It does not compile.');
  patchwork.setState(1, 'under-review');
  const repo = Repo.create({ a: '' });
  add(repo, mail);
  const app = await launch(['--repo', repo.path]);
  await addSource(app, patchwork.project, 'about 1 patch');
  await expect(app.rows).toHaveText([/Patchwork: under review.*✕ build/]);
  await app.rows.dblclick();
  await expect(app.page.getByRole('list', { name: 'Patchwork' })).toContainText('It does not compile.');
  await app.expectAccessible();
});

test('a patatt key is trusted, DKIM is shown, and a signature that does not hold is refused', async ({
  launch,
}) => {
  test.skip(lacks('patatt') || lacks('python3-dkim'));
  const [signer, relay] = [new PatattSigner('ed25519'), new DkimSigner('rsa')];
  const dns = stoppedLater(await startDns(relay.records));
  const signed = (name: string) =>
    withSeparator(relay.sign(signer.sign(withoutSeparator(single(name)).replace('>From', 'From'))));
  const repo = Repo.create({ a: '' });
  repo.git('config', 'b4.attestation-check-dkim', 'yes');
  repo.git('config', 'b4.attestation-dns-resolvers', dns.address);
  repo.git('config', 'b4.attestation-policy', 'hardfail');
  const app = await launch(['--repo', repo.path, scratchFile('one.mbox', signed('one'))], {
    XDG_DATA_HOME: scratchFolder(),
  });
  const mail = app.page.getByRole('article', { name: 'Mail' });
  await expect(mail).toContainText(/no key for author@example.org.*Sent through example.org/);
  await app.button('Trust this key…').click();
  await expect(app.dialog).toContainText(`ed25519 ${signer.publicKey.trim()}`);
  await app.button('Trust the key').click();
  await expect(mail).toContainText('Signed by author@example.org');

  await app.drop(scratchFile('two.mbox', signed('two').replace('+two', '+three')));
  await expect(mail).toContainText('The signature does not hold: the message or the patch was changed');
  await expect(app.footer).toContainText('The signature of 1 patch does not hold');
  await app.expectAccessible();
  await app.button('Apply 1 patch').click();
  await expect(app.problem).toContainText('nothing was applied');
  expect(repo.subjects).toEqual([]);
  await app.press('Control+1');
  await expect(app.row('Add one')).toContainText('signed by its author');
  await expect(app.row('Add two')).toContainText('a signature does not hold');
});
