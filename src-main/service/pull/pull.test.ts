import { chmodSync, readFile, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { mail } from '../../../test/mails';
import { forked, serveGit } from '../../../test/peers/git-daemon';
import { certificate, startSite } from '../../../test/peers/web';
import { queueOf } from '../../../test/queue';
import { Repo, numbered, scratchFile, scratchFolder } from '../../../test/sandbox';
import { openService, rowsIn } from '../../../test/service';
import { PatattSigner } from '../../../test/signers';
import { whyNotFetchable } from '../../engine/merge/fetching';
import { pullRequestIn } from '../../engine/series/pull-request';

async function opened(repo: Repo, source) {
  const service = await openService(repo);
  const { ask } = service;
  const { seriesId: mailId, problems } = await ask('openMail', { sources: [source] });
  const settings = service.opened.repository.defaults;
  const view = async () => (await ask('pull', { mailId })).fetched;
  const merge = async (fastForwards = false) =>
    ask('mergePull', { mailId, commit: (await view()).commit, message: 'Merge it', fastForwards, settings });
  return { ask, mailId, problems, settings, view, merge };
}

async function fetched(repo: Repo, fork: Repo, ref = 'topic', afterAsking = () => undefined) {
  const server = await serveGit(fork);
  onTestFinished(server.stop);
  const pull = await opened(repo, { path: scratchFile('pull.mbox', server.request(ref)) });
  afterAsking();
  expect(await pull.view()).toBeUndefined();
  await pull.ask('fetchPull', { mailId: pull.mailId });
  return pull;
}

/** The commit that git makes. */
function gitsMerge(repo: Repo, fork: Repo, ref: string): string {
  const oracle = repo.copy();
  oracle.git('fetch', '--quiet', fork.path, ref);
  oracle.git('merge', '--quiet', '--no-ff', '-m', 'Merge it', 'FETCH_HEAD');
  return oracle.head;
}

test('a pull request is a row, is fetched aside, merges as git would, and is undone', async () => {
  const { repo, fork } = forked();
  repo.commit('Change thirty', { 'code.txt': numbered(40, { 30: 'our thirty' }) });
  const [before, wanted] = [repo.state, gitsMerge(repo, fork, 'topic')];
  const { ask, view, merge } = await fetched(repo, fork);
  expect(await rowsIn(ask, 'turn')).toMatchObject([
    { title: 'Small things', isPull: true, reason: 'A pull request · New' },
  ]);
  expect(repo.git('for-each-ref', '--format=%(refname)')).toMatch(
    /^refs\/heads\/main\nrefs\/patchdesk\/pulls\/\w+$/,
  );
  expect(await view()).toMatchObject({
    tip: fork.head,
    total: 2,
    forecast: { kind: 'clean' },
    commits: [{ subject: 'Change five' }, { subject: 'Add a note' }],
  });
  expect(repo.state).toEqual(before);

  await merge();
  expect([repo.head, repo.state.status]).toEqual([wanted, '']);
  expect(queueOf(repo, '--all')).toMatchObject([
    { state: 'landed', pull: { ref: 'topic', commit: fork.head }, versions: [{ patches: [] }] },
  ]);
  expect(await view()).toMatchObject({ total: 2, forecast: { kind: 'merged-already' } });
  await ask('undo');
  expect([repo.state, queueOf(repo)[0].state]).toEqual([before, 'open']);
});

test('only the commit that the mail names is merged, and a branch without it is shown as such', async () => {
  const { repo, fork } = forked();
  const named = fork.head;
  const { ask, mailId, view, merge, settings } = await fetched(repo, fork, 'topic', () =>
    fork.commit('Slip this in', { extra: '' }),
  );
  expect(await view()).toMatchObject({ tip: fork.head, commit: named, total: 2 });
  fork.git('reset', '--hard', '--quiet', 'HEAD~2');
  await ask('fetchPull', { mailId });
  expect(await view()).toMatchObject({ tip: fork.head, commit: fork.head });
  await expect(
    ask('mergePull', { mailId, commit: named, message: 'Merge', fastForwards: true, settings }),
  ).rejects.toThrow('since you were shown');
  await merge(true);
  expect(repo.head).toBe(fork.head);
});

test('a signed tag gets its verdict, and goes into the merge as git puts it there', async () => {
  const { repo, fork } = forked();
  const key = join(scratchFolder(), 'key');
  fork.must('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  fork.git(
    '-c',
    'gpg.format=ssh',
    '-c',
    `user.signingKey=${key}`,
    'tag',
    '-s',
    '-m',
    'Two small things',
    'for-you',
  );
  const signers = scratchFile('signers', '');
  repo.git('config', 'gpg.ssh.allowedSignersFile', signers);
  const { ask, mailId, view, merge } = await fetched(repo, fork, 'for-you');
  expect(await view()).toMatchObject({
    tag: { name: 'for-you', verdict: 'unknown-key' },
    message: expect.stringContaining('Two small things'),
  });
  repo.git(
    'config',
    'gpg.ssh.allowedSignersFile',
    scratchFile('signers', `author@example.org ${readFileSync(`${key}.pub`, 'utf8')}`),
  );
  expect((await view()).tag).toMatchObject({ verdict: 'good', signer: 'author@example.org' });
  const wanted = gitsMerge(repo, fork, 'tags/for-you');
  await merge();
  expect(repo.head).toBe(wanted);

  const forged = fork
    .must('git', ['mktag'], `${fork.git('cat-file', 'tag', 'for-you').replace('Two', 'Ten')}\n`)
    .stdout.trim();
  fork.git('update-ref', 'refs/tags/for-you', forged);
  await ask('fetchPull', { mailId });
  expect((await view()).tag.verdict).toBe('bad');
});

test('a tag that gpg signed is good only with its key', async () => {
  const [{ repo, fork }, signer, keyring] = [forked(), new PatattSigner('openpgp'), scratchFolder()];
  signer.lendTo(fork);
  fork.git('tag', '-u', 'author@example.org', '-m', 'Two small things', 'for-you');
  signer.endAgent();
  const program = scratchFile('gpg', `#!/bin/sh\nexec gpg --homedir ${keyring} --no-autostart "$@"\n`);
  chmodSync(program, 0o755);
  repo.git('config', 'gpg.program', program);
  const { view } = await fetched(repo, fork, 'for-you');
  expect((await view()).tag).toMatchObject({
    verdict: 'unknown-key',
    detail: expect.stringContaining('you lack the key'),
  });
  repo.run(program, ['--batch', '--import'], signer.publicKey);
  expect((await view()).tag).toMatchObject({
    verdict: 'good',
    signer: 'Test <author@example.org>',
    detail: 'your keyring does not vouch for the key',
  });
});

describe('a merge that conflicts', () => {
  async function stopped() {
    const { repo, fork } = forked();
    repo.commit('Change five here', { 'code.txt': numbered(40, { 5: 'our five' }) });
    const [before, pull] = [repo.state, await fetched(repo, fork)];
    expect((await pull.view()).forecast).toMatchObject({ kind: 'conflict', conflicts: ['code.txt'] });
    expect((await pull.merge()).kind).toBe('stopped');
    expect((await pull.ask('repository')).stop).toMatchObject({
      isMerge: true,
      hasEdits: false,
      files: [{ path: 'code.txt', state: 'conflict' }],
    });
    return { repo, fork, before, ...pull };
  }

  test('is resolved, continued and undone', async () => {
    const { repo, fork, before, ask, settings } = await stopped();
    expect((await ask('resume', { action: 'continue', settings })).kind).toBe('stopped');
    await ask('resolveFile', { key: 'code.txt', keep: 'ours' });
    expect((await ask('conflictFile', { key: 'code.txt' })).theirs.text).toContain('their five');
    await ask('resume', { action: 'continue', settings });
    expect([
      repo.git('rev-parse', 'HEAD^2'),
      repo.git('diff', '--name-only', 'HEAD^'),
      repo.has('.git/MERGE_HEAD'),
    ]).toEqual([fork.head, 'note.txt', false]);
    await ask('undo');
    expect(repo.state).toEqual(before);
  });

  test('is aborted, and what was typed is kept', async () => {
    const { repo, before, ask } = await stopped();
    repo.write({ 'code.txt': 'an hour of work\n' });
    expect((await ask('repository')).stop.hasEdits).toBe(true);
    await ask('abort');
    expect([repo.state, repo.has('.git/MERGE_HEAD')]).toEqual([before, false]);
    const [{ ref, paths }] = await ask('keptWork', {});
    expect([paths, repo.git('show', `${ref}:code.txt`)]).toEqual([['code.txt'], 'an hour of work']);
  });

  test('can be finished by git', async () => {
    const { repo, fork, ask } = await stopped();
    repo.git('checkout', '--theirs', 'code.txt');
    repo.git('commit', '--quiet', '--all', '--no-edit');
    expect([repo.git('log', '-1', '--format=%s'), repo.git('rev-parse', 'HEAD^2')]).toEqual([
      'Merge it',
      fork.head,
    ]);
    expect((await ask('repository')).stop).toBeUndefined();
  });
});

test('an untracked file stops a merge before it begins, and a hook before it is committed', async () => {
  const { repo, fork } = forked();
  const { ask, view, merge, settings } = await fetched(repo, fork);
  repo.write({ 'note.txt': 'mine\n' });
  expect((await view()).forecast.problem.message).toContain('note.txt');
  await expect(merge()).rejects.toThrow('note.txt');
  expect(repo.read('note.txt')).toBe('mine\n');
  repo.write({ 'note.txt': null });
  repo.hook('pre-merge-commit', 'test ! -e note.txt');
  expect(await merge()).toMatchObject({ kind: 'stopped', problem: { kind: 'hook' } });
  repo.hook('pre-merge-commit', 'true');
  repo.hook('commit-msg', 'printf "\\nChecked: yes\\n" >> "$1"');
  await ask('resume', { action: 'continue', settings });
  expect(repo.git('log', '-1', '--format=%B%P').split('\n')).toEqual([
    'Merge it',
    '',
    'Checked: yes',
    `${repo.git('rev-parse', 'ORIG_HEAD')} ${fork.head}`,
  ]);
});

test.each([
  ['https://example.org/a.git', true],
  ['git://example.org:9418/a', true],
  ['ssh://git@example.org/a', true],
  ['git@example.org:pub/a.git', true],
  ['http://example.org/a', false],
  ['file:///etc', false],
  ['/home/user/a', false],
  ['c:/a', false],
  ['ext::sh', false],
  ['my.helper::address', false],
  ['--upload-pack=touch', false],
  ['ssh://-oProxyCommand=touch/a', false],
])('%s is fetched: %s', (url, isAllowed) =>
  expect(whyNotFetchable({ url, ref: 'main' }) === undefined).toBe(isAllowed),
);

test.each(['https', 'ssh'])('a request is fetched over %s', async (protocol) => {
  const { repo, fork } = forked();
  const tls = certificate();
  fork.git('update-server-info');
  const site = await startSite(
    ({ url }, response) =>
      readFile(join(fork.path, '.git', url.replace(/^\/project|\?.*/g, '')), (error, bytes) =>
        response.writeHead(error ? 404 : 200).end(bytes),
      ),
    tls,
  );
  onTestFinished(site.stop);
  repo.git('config', 'http.sslCAInfo', tls.certFile);
  // It runs the remote command here, whatever the host.
  repo.git(
    'config',
    'core.sshCommand',
    `sh ${scratchFile('ssh', 'for last; do :; done; eval "git ${last#git-}"')}`,
  );
  const url = protocol === 'ssh' ? `ssh://git@127.0.0.1${fork.path}` : `${site.origin}/project`;
  const text = fork.git('request-pull', 'main', fork.path, 'topic').replace(fork.path, url);
  const { ask, mailId, view } = await opened(repo, {
    path: scratchFile('pull.mbox', mail({ Subject: '[GIT PULL] Small things' }, text)),
  });
  await ask('fetchPull', { mailId });
  expect((await view()).commit).toBe(fork.head);
});

test("a user's insteadOf leads to no other protocol either", async () => {
  const { repo, fork } = forked();
  const server = await serveGit(fork);
  onTestFinished(server.stop);
  repo.git('config', `url.${fork.path}.insteadOf`, server.url);
  const { ask, mailId } = await opened(repo, { path: scratchFile('pull.mbox', server.request('topic')) });
  await expect(ask('fetchPull', { mailId })).rejects.toThrow("transport 'file' not allowed");
});

test.each([
  ['on one line', '  git://h/r tags/a\n', 'tags/a'],
  ['wrapped', '  git://h/r\r\ntags/a\r\n', 'tags/a'],
  ['without a ref', '  git://h/r \n', 'HEAD'],
])('a request is read with its address %s', (_, place, ref) => {
  const commit = 'a'.repeat(40);
  expect(
    pullRequestIn(
      `are available in the Git repository at:\n\n${place}\nfor you to fetch changes up to\n${commit}:\n`,
    ),
  ).toEqual({ url: 'git://h/r', ref, commit });
});

describe('a bundle', () => {
  const bundleOf = (fork: Repo, ...range: string[]): string => {
    const path = join(scratchFolder(), 'topic.bundle');
    fork.git('bundle', 'create', '--quiet', path, ...range);
    return path;
  };

  test('is reviewed and merged with its IDs, from a file or a browser', async () => {
    const { repo, fork } = forked();
    const path = bundleOf(fork, 'main..topic', 'HEAD');
    const { ask, view, merge } = await opened(repo, { path });
    await ask('openMail', { sources: [{ name: 'topic.bundle', base64: readFileSync(path, 'base64') }] });
    expect(await rowsIn(ask, 'turn', 'bundle')).toMatchObject([{ title: 'topic of topic.bundle' }]);
    const { commits, forecast } = await view();
    expect(forecast.kind).toBe('fast-forward');
    expect(await ask('pulledCommit', { commit: commits[1].id })).toMatchObject({
      body: 'It says why.',
      files: [{ path: 'note.txt' }],
    });
    await merge(true);
    expect([repo.head, repo.state.status]).toEqual([fork.head, '']);
  });

  test('names the commits that it builds on and the repository lacks', async () => {
    const { repo, fork } = forked();
    const { problems } = await opened(repo, { path: bundleOf(fork, 'topic~..topic') });
    expect(problems[0].message).toBe(
      `topic.bundle builds on 1 commit that this repository lacks:\n  ${fork.git('rev-parse', 'topic~')} Change five`,
    );
  });

  test('is not taken for mail by am', () => {
    const { repo, fork } = forked();
    expect(repo.patchdesk(['am', bundleOf(fork, 'main..topic')])).toMatchObject({
      status: 128,
      stderr: expect.stringContaining('is a git bundle'),
    });
  });

  test('that is cut off is called damaged, and leaves no ref', async () => {
    const { repo, fork } = forked();
    const { problems } = await opened(repo, {
      path: scratchFile('cut.bundle', readFileSync(bundleOf(fork, 'main..topic')).subarray(0, -40)),
    });
    expect([problems[0].message, repo.git('for-each-ref', 'refs/patchdesk')]).toEqual([
      expect.stringContaining('cut.bundle is a damaged bundle'),
      '',
    ]);
  });
});

test('a mailed series is committed on its base and merged, with its cover letter as the message', async () => {
  const repo = Repo.create({ 'code.txt': numbered(40) });
  const base = repo.head;
  const mails = repo
    .mailsFor(
      [
        ['Change five', { 'code.txt': numbered(40, { 5: 'five' }) }],
        ['Add a note', { note: 'why\n' }],
      ],
      '--cover-letter',
      `--base=${base}`,
    )
    .replace('*** SUBJECT HERE ***', 'Small things')
    .replace('*** BLURB HERE ***', 'They belong together.');
  const oracle = repo.copy();
  oracle.must('git', ['am', '--empty=drop'], mails);
  repo.forgetSent();
  repo.commit('Change thirty', { 'code.txt': numbered(40, { 30: 'thirty' }) });
  const { ask, drop } = await openService(repo);
  const { choice } = await drop(mails);
  const { message } = await ask('seriesMerge', choice);
  expect(message).toMatch(
    /^Merge patch series "Small things"\n\n.* says:\n\nThey belong together.\n\n\* patches:\n {2}Change five\n {2}Add a note$/,
  );
  await ask('mergeSeries', { choice, message });
  expect([repo.git('rev-parse', 'HEAD^2'), repo.git('log', '-1', '--format=%B').trim()]).toEqual([
    oracle.head,
    message,
  ]);
  expect([repo.read('code.txt'), queueOf(repo, '--all')[0].state]).toEqual([
    numbered(40, { 5: 'five', 30: 'thirty' }),
    'landed',
  ]);
});
