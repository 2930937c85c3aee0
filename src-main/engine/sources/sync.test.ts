import * as fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Dovecot } from '../../../test/peers/dovecot';
import { Patchwork, TOKEN } from '../../../test/peers/patchwork';
import { lacks } from '../../../test/peers/programs';
import { PublicInbox, commitMails, mailsAsSent } from '../../../test/peers/public-inbox';
import { relay, startSite } from '../../../test/peers/web';
import { add, bytesOf, queueOf, storeOf, titlesOf } from '../../../test/queue';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';
import { patchOf, sent, single, thread } from '../../../test/threads';

function repoWithSource(...args: string[]) {
  const repo = Repo.create({ a: '' });
  repo.git('config', 'b4.midmask', '');
  expect(repo.patchdesk(['source', 'add', 'list', ...args])).toMatchObject({ status: 0, stderr: '' });
  return repo;
}

async function synced(repo: Repo) {
  const { stdout, stderr } = await repo.running(['sync']);
  return (stdout + stderr).trim();
}

const stopAfterwards = (peer) => (onTestFinished(() => peer.stop()), peer);
const allTitles = (repo: Repo) => titlesOf(repo, '--all').sort();

/** Gives the file in which git's own helper keeps it. */
function givePassword(repo: Repo, url: string) {
  const file = scratchFile('credentials', `${url}\n`);
  repo.git('config', 'credential.helper', `store --file=${file}`);
  return file;
}

test('sources are kept in git config, and one that cannot work is refused with its cause', () => {
  const repo = repoWithSource('https://host.invalid/list/?q=dfn:src', '--since', '2024-03');
  repo.patchdesk(['source', 'add', 'My inbox', 'imaps://me@host.invalid/INBOX']);
  expect(JSON.parse(repo.patchdesk(['source', 'list', '--json']).stdout).sources).toMatchObject([
    {
      name: 'list',
      kind: 'public-inbox',
      location: 'https://host.invalid/list/',
      query: 'dfn:src',
      since: '2024-03-01',
      synced: null,
    },
    {
      name: 'My inbox',
      kind: 'imap',
      since: new Date(Date.now() - 90 * 86_400_000).toISOString().slice(0, 10),
    },
  ]);
  const config = repo.read('.git/config');
  const refusals = {
    'exists already': ['list', 'https://host.invalid/other/'],
    'is no name': ['a"]\n[core', 'https://host.invalid/list/'],
    'holds a password': ['new', 'imaps://me:secret@host.invalid/'],
    'one mail': ['new', 'https://host.invalid/list/1@host/'],
    'does not exist': ['new', 'absent'],
    'no kind of source': ['new', 'ftp://host.invalid/'],
    'is not closed': ['new', 'https://host.invalid/list/', '--query=s:"open'],
    'is no date': ['new', 'https://host.invalid/list/', '--since=lately'],
  };
  for (const [cause, args] of Object.entries(refusals))
    expect(repo.patchdesk(['source', 'add', ...args])).toMatchObject({
      status: 128,
      stderr: expect.stringContaining(cause),
    });
  expect(repo.read('.git/config')).toBe(config);
  repo.patchdesk(['source', 'remove', 'list']);
  expect(repo.patchdesk(['source', 'list']).stdout).toMatch(/^My inbox\t.*never synced\n$/);
  expect(repo.patchdesk(['sync', 'list']).stderr).toContain('there is no source named "list"');
});

describe.skipIf(lacks('public-inbox'))('a public-inbox', () => {
  test('is synced from its first day on, resumes after a failure, and then asks only for what is recent', async () => {
    const inbox = stopAfterwards(
      await PublicInbox.start([single('ancient', 200), single('old', 80), ...thread('ring')].join('')),
    );
    let allowed = 1;
    const front = stopAfterwards(
      await startSite((request, response) =>
        allowed-- > 0
          ? relay(inbox.origin, request, response)
          : response.writeHead(429, { 'Retry-After': '900' }).end(),
      ),
    );
    const daysAsked = () =>
      front.requests
        .splice(0)
        .map((line) =>
          Math.floor((Date.now() / 1000 - Number(/^POST .*q=rt%3A(\d+)/.exec(line)[1])) / 86_400),
        );
    const repo = repoWithSource(`${front.origin}/list`);
    expect(await synced(repo)).toContain('list: 127.0.0.1');
    expect(repo.patchdesk(['source']).stdout).toContain('too many requests');
    expect([allTitles(repo), daysAsked()]).toEqual([['Add old'], [90, 60]]);

    allowed = Infinity;
    expect(await synced(repo)).toBe('list: Added 4 mails: 1 new series.');
    expect(daysAsked()[0]).toBe(60);
    await inbox.add(single('new', 0) + single('late', 4));
    expect(await synced(repo)).toBe('list: Added 2 mails: 2 new series.');
    expect(daysAsked()).toEqual([4]);

    repo.patchdesk(['queue', '--remove', 'path:new']);
    expect(await synced(repo)).toBe('list: Nothing is new.');
    expect(allTitles(repo)).toEqual(['Add late', 'Add old', 'All about ring']);
  });

  test('gives whole threads for a query of paths, and not those whose paths only share its words', async () => {
    const mails = [
      ...thread('ring', { folder: 'src/net/', ago: 10 }),
      ...thread('docs', { folder: 'docs/src/net/' }),
      single('other'),
    ];
    const inbox = stopAfterwards(await PublicInbox.start(mails.join('')));
    const repo = repoWithSource(`${inbox.origin}/all/`, '--query', 'dfn:src/net/* OR dfn:absent.c');
    expect(await synced(repo)).toBe('list: Added 4 mails: 1 new series.');
    await inbox.add(
      sent('Re: [PATCH 2/2] Add ring2', 'reply', '> Why.\nNo.', { parent: 'ring-2', by: 'reviewer', ago: 0 }),
    );
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 series updated.');
    expect(await synced(repoWithSource(`${inbox.origin}/absent/`))).toContain('was not found (404)');

    const { ask } = await openService(repo);
    const tried = (location: string, query?: string) =>
      ask('trySource', { source: { name: '', location, query } });
    expect([(await tried(inbox.list)).count, (await tried(inbox.list, 's:absent')).count]).toEqual([10, 0]);
    await expect(tried(`${inbox.origin}/absent/`)).rejects.toMatchObject({ kind: 'not-found' });
    expect(await synced(repoWithSource(inbox.folder))).toContain('Added 10 mails');
  });
});

describe.skipIf(lacks('dovecot-imapd'))('an IMAP folder', () => {
  test('is only read, by UID, and read again when its UIDs change', async () => {
    const dovecot = stopAfterwards(await Dovecot.start(thread('ring').join('')));
    const repo = repoWithSource(dovecot.url);
    repo.git('config', 'http.sslCAInfo', dovecot.tls.certFile);
    givePassword(repo, `imaps://user:secret@127.0.0.1:${dovecot.tlsPort}`);
    expect(await synced(repo)).toBe('list: Added 4 mails: 1 new series.');
    expect(await synced(repo)).toBe('list: Nothing is new.');
    dovecot.add(single('new'));
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    const files = ['new', 'cur'].flatMap((name) =>
      fs.readdirSync(join(dovecot.maildir, name)).map((file) => join(name, file)),
    );
    expect(files.map((file) => /:2,./.test(file))).toEqual(Array(5).fill(false));

    for (const file of files.slice(1)) fs.rmSync(join(dovecot.maildir, file));
    dovecot.add(single('renumbered'));
    await dovecot.renumber();
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    expect(bytesOf(storeOf(repo)) + repo.read('.git/config')).not.toContain('secret');
  });

  test('takes a token, and STARTTLS, and names a bad certificate, login or folder', async () => {
    const dovecot = stopAfterwards(await Dovecot.start(single('one')));
    const tried = async (location: string, password: string, isTrusted = true) => {
      const repo = repoWithSource(location);
      const { protocol, host } = new URL(location);
      if (isTrusted) repo.git('config', 'http.sslCAInfo', dovecot.tls.certFile);
      const file = givePassword(repo, password && `${protocol}//user:${password}@${host}`);
      repo.env.GIT_TERMINAL_PROMPT = '0';
      return [await synced(repo), fs.readFileSync(file, 'utf8').includes('user')];
    };
    const [plain, added] = [
      `imap://user@127.0.0.1:${dovecot.plainPort}`,
      'list: Added 1 mail: 1 new series.',
    ];
    expect(await tried(plain, 'secret')).toEqual([added, true]);
    expect(await tried(dovecot.url.replace('user', 'user;AUTH=XOAUTH2'), 'secret')).toEqual([added, true]);
    for (const location of [plain, dovecot.url])
      expect(await tried(location, 'secret', false)).toEqual([
        expect.stringMatching(/certificate .* is not trusted/),
        true,
      ]);
    expect(await tried(dovecot.url, 'wrong')).toEqual([expect.stringContaining('refused the login'), false]);
    expect(await tried(dovecot.url, '')).toEqual([expect.stringContaining('needs a password'), false]);
    expect(await tried(`${plain}/Absent`, 'secret')).toEqual([
      expect.stringContaining('has no folder named Absent'),
      true,
    ]);
  });
});

describe('mail on this machine', () => {
  test('a Maildir is watched by the window', async () => {
    const maildir = new Repo(scratchFolder());
    const [one, two, old] = mailsAsSent(single('one') + single('two') + single('old', 400));
    maildir.write({ 'cur/1:2,S': one, 'cur/0:2,S': old, 'tmp/half': two.slice(0, 200) });
    const repo = repoWithSource(maildir.path, '--since=1y');
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    const { ask } = await openService(repo);
    await ask('sync', {});
    maildir.write({ 'new/2': two });
    await expect
      .poll(() => allTitles(repo), { timeout: 60_000, interval: 500 })
      .toEqual(['Add one', 'Add two']);
  });

  test('an mbox is followed as it grows, and read again when it is rewritten', async () => {
    const file = scratchFile('list.mbox', '');
    const repo = repoWithSource(file);
    expect(await synced(repo)).toBe('list: Nothing is new.');
    const large = sent(
      '[PATCH] Add large',
      'large',
      'A long line of a long message.\n'.repeat(50_000) + patchOf('large'),
    );
    for (const mail of [single('one'), large, single('two')]) {
      fs.appendFileSync(file, mail);
      expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    }
    fs.writeFileSync(file, single('first') + fs.readFileSync(file, 'utf8'));
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    fs.rmSync(file);
    expect(await synced(repo)).toContain('does not exist');
    expect(allTitles(repo)).toEqual(['Add first', 'Add large', 'Add one', 'Add two']);
  });

  test("an archive's git folder is followed, also when its history is rewritten", async () => {
    const epoch = Repo.create(undefined, '--bare');
    commitMails(epoch, mailsAsSent(thread('ring').join('')));
    const repo = repoWithSource(epoch.path);
    expect(await synced(repo)).toBe('list: Added 4 mails: 1 new series.');
    commitMails(epoch, mailsAsSent(single('one')));
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    epoch.git('update-ref', '-d', 'refs/heads/master');
    epoch.git('gc', '--quiet', '--prune=now');
    commitMails(epoch, mailsAsSent(single('two')));
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
  });
});

describe('a Patchwork', () => {
  async function patchworkWithRing() {
    const patchwork = await Patchwork.start();
    stopAfterwards(patchwork.site);
    const mails = thread('ring', { ago: 30 });
    patchwork.addSeries(1, mails.slice(1, 3), mails[0]);
    patchwork.addSeries(2, [single('one')]);
    return { patchwork, mails };
  }

  test('gives states and checks, follows their changes, and gives its copy only of mail that is not here', async () => {
    const { patchwork, mails } = await patchworkWithRing();
    patchwork.addCheck(1, 'build', 'fail');
    const repo = repoWithSource(patchwork.project);
    add(repo, ...mails);
    expect(await synced(repo)).toBe('list: Added 1 mail: 1 new series.');
    const ring = () => queueOf(repo, 'ring')[0].patchwork;
    expect(ring()).toEqual({ states: ['new'], worstCheck: { context: 'build', state: 'fail' } });
    patchwork.addCheck(1, 'build', 'success');
    patchwork.addCheck(1, 'style', 'warning');
    patchwork.setState(2, 'under-review');
    await synced(repo);
    expect(ring().states.sort()).toEqual(['new', 'under-review']);
    expect(ring().worstCheck).toEqual({ context: 'style', state: 'warning' });
    expect(await synced(repoWithSource(patchwork.project.replace('ring', 'absent')))).toContain(
      'was not found',
    );
    const { ask } = await openService(repo);
    expect(await ask('trySource', { source: { name: '', location: patchwork.project } })).toMatchObject({
      count: 3,
    });
  });

  test('sets what has landed to accepted only once that is turned on, with a token that is for its host', async () => {
    const { patchwork, mails } = await patchworkWithRing();
    const repo = repoWithSource(patchwork.project);
    repo.env.GIT_TERMINAL_PROMPT = '0';
    delete repo.env.GIT_COMMITTER_DATE;
    repo.patchdesk(['am', scratchFile('mails', mails[1] + mails[2])]);
    add(repo, ...mails);
    const states = () => patchwork.patches.map(({ state, commit_ref: commit }) => [state, commit]);
    const untouched = states();
    repo.git('config', 'b4.pw-key', TOKEN);
    repo.git('config', 'b4.pw-url', patchwork.site.origin);
    await synced(repo);
    expect(states()).toEqual(untouched);

    repo.git('config', 'patchdesk-source.list.accept', 'true');
    repo.git('config', 'b4.pw-url', 'https://host.invalid');
    expect(await synced(repo)).toContain('needs a password or a token');
    givePassword(repo, patchwork.site.origin.replace('//', '//patchwork-token:wrong@'));
    expect(await synced(repo)).toContain('refused the request (403)');
    expect(states()).toEqual(untouched);

    patchwork.patches[1].state = 'rejected';
    givePassword(repo, patchwork.site.origin.replace('//', `//patchwork-token:${TOKEN}@`));
    await synced(repo);
    expect(states()).toEqual([
      ['accepted', repo.git('rev-parse', '@^')],
      ['rejected', undefined],
      ['new', undefined],
    ]);
    expect(bytesOf(storeOf(repo))).not.toContain(TOKEN);
  });
});

test("MAINTAINERS suggests the lists and paths of the user's own entries, at the user's archive", async () => {
  const entries = [
    'RING\nM:\tTest Maintainer <Maintainer@example.org>\nL:\tring@lists.example.org (moderated)\nF:\tsrc/ring/\nF:\tinclude/ring*.h\nF:\tx) OR (y',
    'OTHER\nM:\tTest other <other@example.org>\nL:\tother@lists.example.org\nF:\tother/',
  ];
  const repo = Repo.create({ MAINTAINERS: entries.join('\n\n') });
  const { ask } = await openService(repo);
  const location = repo.git('config', 'b4.midmask').replace('%s', '');
  expect(await ask('suggestedSources', {})).toEqual([
    { name: 'My paths', location, query: 'dfn:src/ring/* OR dfn:include/ring*' },
    { name: 'ring', location, query: 'tc:ring@lists.example.org' },
  ]);
});
