import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { addressesIn } from '../../../shared/address';
import { Patchwork } from '../../../test/peers/patchwork';
import { lacks } from '../../../test/peers/programs';
import { PublicInbox } from '../../../test/peers/public-inbox';
import { startSite } from '../../../test/peers/web';
import { add, queueOf, titlesOf } from '../../../test/queue';
import { Repo, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';
import { patchOf, sent, thread } from '../../../test/threads';
import { linkOf } from './links';

const idsIn = (mailbox: string) =>
  Array.from(mailbox.matchAll(/^Message-ID: <(.*)@/gim), ([, id]) => id).sort();
const RING = ['ring-0', 'ring-1', 'ring-2', 'ring-review'];
const ODD_ID = 'a/b+c=d%e?f#g';

describe.skipIf(lacks('public-inbox'))('a public-inbox', () => {
  let inbox: PublicInbox;
  beforeAll(async () => {
    const mails = [
      ...thread('ring', { ago: 40 }).reverse(),
      ...thread('ring', { version: 2, ago: 20 }),
      ...thread('other'),
      sent('[PATCH] Add odd', ODD_ID, patchOf('odd')),
      sent('[PATCH] docs: say "All about ring" elsewhere', 'namesake', patchOf('namesake'), { by: 'other' }),
    ];
    inbox = await PublicInbox.start(mails.join(''));
  });
  afterAll(() => inbox.stop());

  const withMask = (repo = Repo.create({ a: '' })) => {
    repo.git('config', 'b4.midmask', `${inbox.origin}/all/%s`);
    return repo;
  };

  test('any address of a mail gives its whole thread, with no repository', () => {
    const outside = new Repo(scratchFolder());
    const id = 'ring-review@example.org';
    const paths = ['', '/', '/T/#u', '/t/', '/raw', '/t.mbox.gz', '/t.atom', '/#related'].map(
      (end) => `list/${id}${end}`,
    );
    for (const path of [...paths, `all/${id}/`, `${id}/`, id, `list/${id.replace('@', '%40')}/`])
      expect([
        path,
        idsIn(outside.patchdesk(['fetch', '--stdout', `${inbox.origin}/${path}`]).stdout),
      ]).toEqual([path, RING]);
  });

  test('a Message-ID is looked up through b4.midmask, or in a source', () => {
    const repo = withMask();
    for (const id of ['ring-2@example.org', '<ring-2@example.org>', 'Message-ID: <ring-2@example.org>'])
      expect(idsIn(repo.patchdesk(['fetch', '--stdout', id]).stdout)).toEqual(RING);
    expect(repo.patchdesk(['fetch', `<${ODD_ID}@example.org>`]).stdout).toBe('Added 1 mail: 1 new series.\n');
    const { status, stdout, stderr } = repo.patchdesk(['fetch', 'absent@example.org', 'other-1@example.org']);
    expect([status, stdout]).toEqual([128, 'Added 4 mails: 1 new series.\n']);
    expect(stderr).toContain('the mail <absent@example.org> was not found (404)');
    expect(repo.patchdesk(['fetch', 'other-0@example.org']).stdout).toContain('Nothing is new');

    repo.git('config', 'b4.midmask', `${inbox.origin}/absent/%s`);
    repo.patchdesk(['source', 'add', 'list', inbox.list]);
    expect(repo.patchdesk(['fetch', 'ring-1@example.org']).status).toBe(0);
  });

  test('am makes the commits that b4 am and git am make of the same thread', () => {
    const theirs = withMask();
    delete theirs.env.GIT_COMMITTER_DATE;
    theirs.git('config', 'user.name', 'Test Maintainer');
    theirs.git('config', 'user.email', 'maintainer@example.org');
    const address = `${inbox.list}ring-1@example.org/`;
    const ways = [
      ['am', '--series', address],
      ['am', address],
      ['am', 'ring-0@example.org'],
      ['am', '--repair=never', address],
    ];
    const ours = ways.map((args) => [theirs.copy(), args]);
    const piped = theirs.copy();
    theirs.must(
      'git',
      ['am'],
      theirs.must('b4', ['am', '--no-cache', '-o', '-', 'ring-1@example.org']).bytes,
    );
    const log = (repo: Repo) => repo.git('log', '--format=%T %an %ae %at %B');
    expect(log(theirs)).toMatch(/^From now on[^]*Reviewed-by/m);
    for (const [repo, args] of ours) {
      expect(repo.patchdesk(args).status).toBe(0);
      expect(log(repo)).toBe(log(theirs));
      expect(repo.has('.git/patchdesk/store.sqlite')).toBe(false);
    }
    piped.patchdesk(['am', '--series'], piped.patchdesk(['fetch', '--stdout', address]).bytes);
    expect(log(piped)).toBe(log(theirs));
    const { series } = JSON.parse(theirs.patchdesk(['inspect', '--json', address]).stdout);
    expect(series[0].patches.map(({ commit }) => commit)).toEqual(
      theirs.git('rev-parse', '@^', '@').split('\n'),
    );
  });

  test('older and newer versions are found on request, and nothing that only has a like title', () => {
    for (const id of ['ring-2', 'ring-v2-0']) {
      const repo = Repo.create({ a: '' });
      repo.patchdesk(['fetch', '--versions', `${inbox.list}${id}@example.org/`]);
      expect(queueOf(repo, '--all').map(({ title, versions }) => [title, versions.length])).toEqual([
        ['All about ring', 2],
      ]);
    }
  });

  test('a series with a gap is completed, and gets the replies that it lacks', async () => {
    const repo = withMask();
    add(repo, ...thread('other').slice(0, 2));
    const { ask } = await openService(repo);
    const [{ id, versions }] = queueOf(repo);
    expect(versions[0].missing).toEqual([2]);
    expect(await ask('refetchSeries', { seriesId: id, versions: false })).toMatchObject({
      mails: 2,
      updatedSeries: 1,
    });
    expect(queueOf(repo)[0].versions).toMatchObject([{ missing: [] }]);
  });

  test("a page of Patchwork gives the archive's own mail, which takes the place of Patchwork's copy", async () => {
    const patchwork = await Patchwork.start();
    onTestFinished(() => patchwork.site.stop());
    const [cover, ...patches] = thread('other').slice(0, 3);
    patchwork.addSeries(7, patches, cover);
    const repo = Repo.create({ a: '' });
    repo.git('config', 'b4.midmask', '');
    const pages = [
      'project/ring/patch/other-1@example.org/',
      'project/ring/cover/other-0@example.org/',
      'project/ring/list/?series=7',
      'patch/1/',
      'series/7/',
    ];
    for (const page of pages)
      expect([
        page,
        idsIn((await repo.running(['fetch', '--stdout', `${patchwork.site.origin}/${page}`])).stdout),
      ]).toEqual([page, ['other-0', 'other-1', 'other-2']]);
    await repo.running(['fetch', `${patchwork.site.origin}/series/7/`]);

    withMask(repo);
    expect((await repo.running(['fetch', `${patchwork.site.origin}/series/7/`])).stdout).toContain(
      'Added 4 mails',
    );
    const [{ versions, unread }, ...others] = queueOf(repo, '--all');
    expect([versions.length, unread, others]).toEqual([1, 4, []]);
    const { ask, drop } = await openService(repo);
    const { ids } = await drop(patches[0]);
    expect(await ask('rawMail', { mailId: ids[1] })).not.toContain('X-Patchwork-Id');
  });
});

test("a forge's page leads to its patches", async () => {
  const repo = Repo.create({ a: '' });
  const mails = repo.mailsFor([
    ['Add b', { b: 'b\n' }],
    ['Add c', { c: 'c\n' }],
  ]);
  const sha = 'a'.repeat(40);
  const pages = {
    '/owner/ring/pull/12/files': '/owner/ring/pull/12.patch',
    [`/owner/ring/pull/12/commits/${sha}`]: `/owner/ring/commit/${sha}.patch`,
    [`/owner/ring/commit/${sha}?w=1#diff`]: `/owner/ring/commit/${sha}.patch`,
    '/group/sub/ring/-/merge_requests/3/diffs': '/group/sub/ring/-/merge_requests/3.patch',
    '/r/c/tools/ring/+/4711': '/r/changes/4711/revisions/current/patch',
    '/c/ring/+/4711/3/src/file.c': '/changes/4711/revisions/3/patch',
    '/#/c/4711/': '/changes/4711/revisions/current/patch',
    '/~owner/ring-devel/patches/99': '/~owner/ring-devel/patches/99/mbox',
    '/pub/ring.git/commit/src/file.c?h=next&id=abc1234&id2=def5678&context=9':
      '/pub/ring.git/patch/?h=next&id=abc1234&id2=def5678',
    '/?p=ring.git;a=commitdiff;h=abc1234': '/?p=ring.git;a=patch;h=abc1234',
    '/files/series.mbox?download=1': '/files/series.mbox?download=1',
    '/files/fix@home.patch': '/files/fix@home.patch',
  };
  let wanted = '';
  const site = await startSite(({ url }, response) => {
    const content = url.includes('/changes/') ? Buffer.from(mails).toString('base64') : mails;
    response.writeHead(url === wanted ? 200 : 404).end(url === wanted ? content : 'Not found');
  });
  onTestFinished(() => site.stop());
  const oracle = repo.copy();
  oracle.git('am', scratchFile('mails', mails));
  for (const [page, file] of Object.entries(pages)) {
    wanted = file;
    const { stderr } = await repo.running(['am', site.origin + page]);
    expect([page, stderr, repo.head]).toEqual([page, '', oracle.head]);
    repo.git('reset', '--hard', '@^^');
  }
  await repo.running(['fetch', site.origin + wanted]);
  expect(titlesOf(repo)).toEqual(['Add b']);
});

test("a link's own host is the only one that is derived from it", () => {
  for (const path of [
    '//other.invalid/o/r/pull/1',
    '//other.invalid/id@host/',
    '//other.invalid/series/1/',
    '//other.invalid/c/1',
  ]) {
    const link = linkOf(new URL(`https://host.invalid${path}`));
    expect((link.url ?? link.base).host).toBe('host.invalid');
  }
  expect(linkOf(new URL('https://patch.msgid.link/1@host'))).toEqual({
    kind: 'message-id',
    messageId: '1@host',
  });
});

test('pasted text is an address only if it is nothing else', () => {
  expect(addressesIn(' Link: https://host.invalid/a \n<1@host>\n')).toEqual([
    'https://host.invalid/a',
    '<1@host>',
  ]);
  for (const text of [
    'fix@home.patch',
    './a@b',
    'dir/a@b/c',
    'from:a@host',
    'See https://host.invalid/',
    thread('ring')[1],
    '',
  ])
    expect(addressesIn(text)).toEqual([]);
});
