import { expect, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { Repo, numbered } from '../../../test/sandbox';
import { openService } from '../../../test/service';

async function onTopic(...commits) {
  const repo = Repo.create({ a: numbered(9) });
  const recipient = repo.copy();
  repo.git('switch', '-c', 'topic');
  const ids = commits.map(([message, files]) => repo.commit(message, files));
  const { ask } = await openService(repo);
  const { form, ticked } = await ask('exportSetup');
  const findings = async (chosen = ids, fields = {}) =>
    (await ask('previewExport', { commits: chosen, form: { ...form, ...fields } })).findings
      .map(({ text }) => text)
      .join('\n');
  return { repo, recipient, ids, ask, form, ticked, findings };
}

test('git fetch takes the bundle, and a ref keeps what was sent', async () => {
  const { repo, recipient, ask, form, ticked } = await onTopic(
    ['One', { one: '1\n' }],
    ['Two', { two: '2\n' }],
  );
  const { command } = await ask('writeExport', {
    commits: ticked,
    form,
    target: 'bundle',
    path: 'out/s.bundle',
    overwrite: false,
  });
  recipient.must('sh', ['-c', command]);
  expect(recipient.git('rev-parse', 'FETCH_HEAD')).toBe(repo.head);
  expect(repo.git('rev-parse', 'refs/patchdesk/sent/topic/v1')).toBe(repo.head);
});

test('the index lines of a selection with a gap are true for the recipient', async () => {
  const { repo, recipient, ids, ask, form } = await onTopic(
    ['Top', { a: numbered(9, { 1: 'x' }) }],
    ['End', { a: numbered(9, { 1: 'x', 9: 'y' }) }],
  );
  const { clipboard } = await ask('writeExport', {
    commits: [ids[1]],
    form,
    target: 'clipboard',
    path: '',
    overwrite: false,
  });
  recipient.must('git', ['am'], clipboard);
  expect(clipboard).toContain(/^index .*/m.exec(recipient.git('show'))[0]);
  expect(repo.head).toBe(ids[1]);
});

test('the check names a commit that is needed and left out', async () => {
  const { ids, findings } = await onTopic(['Add n', { n: '1\n' }], ['Edit n', { n: '2\n' }]);
  await expect(findings([ids[1]]).catch(({ message }) => message)).resolves.toMatch(/Edit n.*Add n/s);
});

test.each([
  ['a ---', 'Cut\n\nAbove\n---\nBelow'],
  ['a quoted diff', `Cut\n\nLike:\n\n${newFileDiff('q', 'x')}`],
])('the check says that a message would be cut at %s', async (_, message) => {
  const { findings } = await onTopic([message, { n: '1\n' }]);
  expect(await findings()).toMatch(/cut/);
});

test('a merge is explained', async () => {
  const { repo, ids, findings } = await onTopic(['One', { one: '1\n' }]);
  repo.mailsFor([['Side', { side: '1\n' }]]);
  repo.git('merge', '--no-ff', '-m', 'Join', 'sent');
  expect(await findings([...ids, repo.head])).toMatch(/Join.*merge/);
});

test('a newline in the form starts no header', async () => {
  const { ids, ask, form } = await onTopic(['One', { one: '1\n' }]);
  const typed = 'a@example.org\nBcc: spy@example.org';
  const fields = {
    coverLetter: true,
    coverSubject: typed,
    prefix: typed,
    to: typed,
    cc: typed,
    inReplyTo: typed,
  };
  const { mails } = await ask('previewExport', { commits: ids, form: { ...form, ...fields } });
  expect(mails.map(({ text }) => /^Bcc/m.test(text))).toEqual([false, false]);
});

test('a bundle that cannot be written leaves the form at its version', async () => {
  const repo = Repo.create({ a: '' });
  repo.git('switch', '--quiet', '--create', 'work');
  repo.commit('Add b', { b: 'b\n' });
  repo.write({ 'out.bundle.lock': '' });
  const { ask } = await openService(repo);
  const { form, ticked: commits } = await ask('exportSetup');
  const request = { commits, form, target: 'bundle', path: 'out.bundle', overwrite: false };
  await expect(ask('writeExport', request)).rejects.toThrow(/out\.bundle/);
  expect(await ask('exportSetup')).toMatchObject({ form: { version: 1 }, sentVersions: [] });
});
