import { expect, test } from 'vitest';
import { mail, newFileDiff } from '../../../test/mails';
import { Repo, numbered } from '../../../test/sandbox';
import { openService } from '../../../test/service';

test('every request is checked against its schema', async () => {
  const { ask } = await openService(Repo.create({ a: '' }));
  await expect(ask('commitDetail', { id: '--output=x' })).rejects.toThrow('malformed');
  await expect(ask('openRepository', { path: 7 })).rejects.toThrow('malformed');
  await expect(ask('constructor')).rejects.toThrow('no request named');
});

test('an edited, reordered series stops, and git carries it on with the edits', async () => {
  const repo = Repo.create({ a: numbered(9), b: numbered(40) });
  const mails = repo.mailsFor([
    ['Edit b', { b: numbered(40, { 3: 'kept', 30: 'left out' }), c: 'left out\n' }],
    ['Edit a', { a: numbered(9, { 5: 'patch' }) }],
  ]);
  repo.commit('Drift', { a: numbered(9, { 5: 'branch' }) });
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(mails);
  const author = { name: 'Ünal', email: 'u@example.org' };
  const leftOut = [{ file: 0, hunk: 1 }, { file: 1 }];
  choice.edits = {
    [ids[0]]: { position: 1, author, message: '[keep] Größer\n\nWhy.\n', ownTrailer: 'Acked-by', leftOut },
    [ids[1]]: { position: 0 },
  };

  expect(await ask('apply', { choice, commit: true })).toMatchObject({ kind: 'stopped' });
  repo.git('am', '--skip');
  expect(repo.git('log', '-1', '--format=%an%n%B')).toBe(
    'Ünal\n[keep] Größer\n\nWhy.\n\nAcked-by: Test Maintainer <maintainer@example.org>',
  );
  expect([repo.read('b'), repo.has('c')]).toEqual([numbered(40, { 3: 'kept' }), false]);
});

test('a message that git would cut at a --- is warned of', async () => {
  const repo = Repo.create({ a: '0\n' });
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(repo.mailsFor([['One', { a: '1\n' }]]));
  choice.edits = { [ids[0]]: { message: 'One\n\nAbove\n---\nBelow\n' } };
  expect((await ask('mailDetail', { mailId: ids[0], choice })).warnings).toEqual([
    expect.stringContaining('git will cut'),
  ]);
});

test.each([
  [
    'dashes',
    '[PATCH] Add',
    'Above\n---\nBelow\n---\n n | 1 +\n 1 file changed, 1 insertion(+)\n',
    'Add\n\nAbove\n---\nBelow',
  ],
  ['brackets', '[PATCH] [ABC-123] Add', '---', '[ABC-123] Add'],
  ['scissors', '[PATCH] Chat', 'Hello\n-- >8 --\nSubject: Add\n\nWhy.\n---', 'Add\n\nWhy.'],
])('the other reading of %s is offered, and taken on request', async (reading, subject, text, message) => {
  const repo = Repo.create({ a: '' });
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(mail({ Subject: subject }, `${text}\n${newFileDiff('n', 'x')}`));
  expect((await ask('mailDetail', { mailId: ids[0], choice })).offers).toMatchObject([
    { reading, taken: false },
  ]);
  await ask('apply', { choice: { ...choice, edits: { [ids[0]]: { readings: [reading] } } }, commit: true });
  expect(repo.git('log', '-1', '--format=%B')).toBe(message);
});

test.each([
  ['svn', 'Index: dir/a\n' + '='.repeat(67) + '\n--- dir/a\t(revision 7)\n+++ dir/a\t(working copy)\n'],
  ['quilt', 'Change it\n\nIndex: p/dir/a\n' + '='.repeat(67) + '\n--- p.orig/dir/a\n+++ p/dir/a\n'],
  ['diff -u', '--- dir/a.orig\t2020-01-01 00:00:00 +0000\n+++ dir/a\t2020-01-01 00:00:01 +0000\n'],
])('a bare diff from %s applies once it has an author', async (_, header) => {
  const repo = Repo.create({ 'dir/a': '0\n' });
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(`${header}@@ -1 +1 @@\n-0\n+1\n`);
  expect((await ask('forecast', choice)).patches).toMatchObject([{ awaits: 'author' }]);
  choice.edits = { [ids[0]]: { author: { name: 'A', email: 'a@example.org' }, message: 'Change it\n' } };
  await ask('apply', { choice, commit: true });
  expect(repo.git('show', 'HEAD:dir/a')).toBe('1');
});

test('missing prerequisites and a missing sign-off are named', async () => {
  const repo = Repo.create();
  repo.commit('Start\n\nSigned-off-by: A <a@example.org>', { a: '0\n' });
  repo.mailsFor([
    ['Needed', { b: 'b\n' }],
    ['One', { a: '1\n' }],
  ]);
  const mails = repo.formatPatch('--base=main', '-1', 'sent');
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(mails);
  expect((await ask('findBase', choice)).missingPrerequisites).toEqual([
    /prerequisite-patch-id: (\w+)/.exec(mails)[1],
  ]);
  expect((await ask('mailDetail', { mailId: ids[0], choice })).warnings).toEqual([
    expect.stringContaining('no Signed-off-by'),
  ]);
});

test('a cancelled run changes nothing', async () => {
  const repo = Repo.create({ a: '0\n' });
  const mails = repo.mailsFor([
    ['One', { a: '1\n' }],
    ['Two', { a: '2\n' }],
  ]);
  const before = repo.state;
  const { ask, drop } = await openService(
    repo,
    undefined,
    ({ kind }) => kind === 'progress' && void ask('cancel'),
  );
  await expect(ask('apply', { choice: (await drop(mails)).choice, commit: true })).rejects.toThrow(
    'cancelled',
  );
  expect(repo.state).toEqual(before);
});

test('a branch named like an option, and a path that leaves the work tree, are refused', async () => {
  const repo = Repo.create({ a: '0\n' });
  const mails = repo.mailsFor([['One', { a: '1\n' }]]);
  repo.commit('Drift', { a: '2\n' });
  const { ask, drop } = await openService(repo);
  const { choice } = await drop(mails);
  const target = { branch: '--orphan=x', createAt: repo.head };
  await expect(ask('apply', { choice: { ...choice, target }, commit: true })).rejects.toThrow(
    'not a valid name',
  );
  await ask('apply', { choice, commit: true });
  await expect(ask('conflictFile', { key: '.git/config' })).rejects.toThrow('invalid path');
  await expect(ask('history', { query: '--output=hit..', skip: 0 })).resolves.toMatchObject({ commits: [] });
});

test('where both sides renamed a file, each name gets a plain choice', async () => {
  const repo = Repo.create({ old: numbered(20) });
  const mails = repo.mailsFor([['Rename', { old: null, theirs: numbered(20, { 20: 'end' }) }]]);
  repo.commit('Rename here', { old: null, ours: numbered(20) });
  const { ask, drop } = await openService(repo);
  const { choice } = await drop(mails);
  await ask('apply', { choice, commit: true });
  expect((await ask('conflictFile', { key: 'theirs' })).choice).toContain(
    'The patch renamed old to this name',
  );
  for (const { key } of (await ask('repository')).stop.files)
    await ask('resolveFile', { key, keep: 'theirs' });
  expect(await ask('resume', { action: 'continue', settings: choice.settings })).toMatchObject({
    kind: 'finished',
  });
  expect([repo.git('ls-files'), repo.state.status]).toEqual(['theirs', '']);
});

test('a conflict edit may be sent twice, but another one on the old version is refused', async () => {
  const repo = Repo.create({ a: '0\n' });
  const mails = repo.mailsFor([['One', { a: '1\n' }]]);
  repo.commit('Drift', { a: '2\n' });
  const { ask, drop } = await openService(repo);
  await ask('apply', { choice: (await drop(mails)).choice, commit: true });
  const { version } = (await ask('conflictFile', { key: 'a' })).result;
  const edit = { key: 'a', text: '3\n', version };
  expect(await ask('saveConflictFile', edit)).toEqual(await ask('saveConflictFile', edit));
  await expect(ask('saveConflictFile', { ...edit, text: '4\n' })).rejects.toThrow('changed outside');
  expect(repo.read('a')).toBe('3\n');
});
