import { expect, test } from 'vitest';
import { Repo, numbered } from '../../../test/sandbox';
import { openService } from '../../../test/service';

/** Types in the first patch, and gives what then applies the series. */
async function fixedUp(repo: Repo, mails: string, path: string, type: (text: string) => string) {
  const { ask, drop } = await openService(repo);
  const { choice, ids } = await drop(mails);
  const { token, after, warning } = await ask('openFixup', { choice, mailId: ids[0], path });
  const { diff } = await ask('makeFixup', { token, text: type(after) });
  const fixed = {
    ...choice,
    edits: { [ids[0]]: { ticked: true, fixups: diff === undefined ? undefined : [{ path, diff }] } },
  };
  const forecast = async () => (await ask('forecast', fixed)).patches.map((patch) => patch.forecast);
  return { ask, diff, warning, forecast, apply: () => ask('apply', { choice: fixed, commit: true }) };
}

const latin1 = (text: string) => Buffer.from(text, 'latin1');

test.each([
  ['a new file', { other: '' }, { f: 'one\nhelo\n' }, 'one\nhello\n'],
  ['CRLF line ends', { f: 'one\r\n' }, { f: 'one\r\nhelo\r\n' }, 'one\r\nhello\r\n'],
  ['Latin-1', { f: latin1('caf\xe9\n') }, { f: latin1('caf\xe9\nhelo\n') }, 'caf\xe9\nhello\n'],
  ['no last newline', { f: 'one' }, { f: 'one\nhelo' }, 'one\nhello'],
  ['a plain rename', { old: 'helo\n' }, { old: null, f: 'helo\n' }, 'hello\n'],
  ['a new mode', { f: 'helo\n' }, { f: { executable: 'helo\n' } }, 'hello\n'],
])('a fix-up keeps all else of %s', async (_, start, change, wanted) => {
  const repo = Repo.create(start);
  const mails = repo.mailsFor([['Change it', change]]);
  const { apply } = await fixedUp(repo, mails, 'f', (text) => text.replace('helo', 'hello'));
  expect(await apply()).toEqual({ kind: 'finished', count: 1 });
  expect(repo.read('f', 'latin1')).toBe(wanted);
  expect(repo.git('diff', '--name-status', '--summary', 'sent', 'HEAD')).toBe('M\tf');
});

test("the mail's own text is no fix-up, and the branch's takes the file out of the patch", async () => {
  const repo = Repo.create({ a: 'a\n', b: 'b\n' });
  const mails = repo.mailsFor([['Change both', { a: 'A\n', b: 'B\n' }]]);
  expect((await fixedUp(repo, mails, 'a', (text) => text)).diff).toBeUndefined();
  await (await fixedUp(repo, mails, 'a', () => 'a\n')).apply();
  expect(repo.git('show', '--name-only', '--format=')).toBe('b');
});

test('a damaged patch is fixed up as it is after its repair', async () => {
  const repo = Repo.create({ a: '\tone\n', b: '\ttwo\n' });
  const mails = repo
    .mailsFor([['Add to both', { a: '\tone\n\thelo\n', b: '\ttwo\n\tthree\n' }]])
    .replaceAll('\t', ' '.repeat(8));
  const { forecast, apply } = await fixedUp(repo, mails, 'a', (text) => text.replace('helo', 'hello'));
  expect(await forecast()).toEqual(['repaired']);
  await apply();
  expect([repo.read('a'), repo.read('b')]).toEqual(['\tone\n\thello\n', '\ttwo\n\tthree\n']);
});

test('a later patch that changes the fixed line conflicts, as foreseen, and git can take the run over', async () => {
  const repo = Repo.create({ f: numbered(9) });
  const mails = repo.mailsFor([
    ['Greet', { f: numbered(9, { 5: 'helo' }) }],
    ['Greet louder', { f: numbered(9, { 5: 'helo!' }) }],
  ]);
  repo.forgetSent();
  const { forecast, apply } = await fixedUp(repo, mails, 'f', (text) => text.replace('helo', 'hello'));
  expect(await forecast()).toEqual(['clean', 'conflict']);
  expect((await apply()).kind).toBe('stopped');
  expect(repo.read('f')).toMatch(/<<<<<<< .*\nhello\n=======\nhelo!\n/);
  repo.git('am', '--skip');
  expect(repo.read('f')).toBe(numbered(9, { 5: 'hello' }));
});

test('a fix-up is merged when the branch moves under it', async () => {
  const repo = Repo.create({ f: numbered(9) });
  const mails = repo.mailsFor([['Greet', { f: numbered(9, { 5: 'helo' }) }]]);
  const { forecast, apply } = await fixedUp(repo, mails, 'f', (text) => text.replace('helo', 'hello'));
  repo.commit('Move on', { f: numbered(9, { 3: 'three' }) });
  expect(await forecast()).toEqual(['merged']);
  await apply();
  expect(repo.read('f')).toBe(numbered(9, { 3: 'three', 5: 'hello' }));
});

test('a patch that does not apply is finished by hand, and says what is missing', async () => {
  const repo = Repo.create({ f: numbered(40) });
  const mails = repo
    .mailsFor([['Change two', { f: numbered(40, { 5: 'five', 30: 'thirty' }) }]])
    .replace(/^index .*\n/m, '');
  repo.commit('Move on', { f: numbered(40, { 30: 'moved' }) });
  const { warning, apply } = await fixedUp(repo, mails, 'f', (text) => text.replace('moved', 'moved thirty'));
  expect(warning).toContain('without 1 hunk that does not fit');
  await apply();
  expect(repo.read('f')).toBe(numbered(40, { 5: 'five', 30: 'moved thirty' }));
});
