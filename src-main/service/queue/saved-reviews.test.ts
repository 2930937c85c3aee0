import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test } from 'vitest';
import { DEFAULT_PREFERENCES } from '../../../shared/api/settings';
import { patchMail } from '../../../test/mails';
import { PROJECT, Repo, scratchFolder } from '../../../test/sandbox';
import { openService, rowsIn } from '../../../test/service';
import { createService } from '../service';

const PATCH = patchMail('[PATCH] Add n', 'x');
const comment = (line: number, text: string) => ({ anchor: { part: 'diff', line }, text });

test('mail that is opened while the service starts is kept', async () => {
  const data = (process.env.PATCHDESK_DATA_DIR = scratchFolder());
  const service = createService({ files: [] }, () => undefined);
  onTestFinished(() => service.close());
  const sources = [{ name: 'mail', base64: Buffer.from(PATCH).toString('base64') }];
  await Promise.all([service.call('start', undefined), service.call('openMail', { sources })]);
  expect(await (await openService(undefined, data)).ask('queueCounts')).toMatchObject({ mails: 1 });
});

describe.each([
  ['damaged', '{"version": 1, "dra', 'is damaged'],
  ['from a newer release', '{"version": 99}', 'newer patchdesk'],
])('a file that is %s is reported and kept', (_, content, cause) => {
  test('for a review of version 1', async () => {
    const repo = Repo.create({ a: '' });
    const path = '.git/patchdesk/reviews/series.json';
    repo.write({ [path]: content });

    const { ask, drop, opened } = await openService(repo);
    expect(opened.problems).toMatchObject([{ message: expect.stringContaining(cause) }]);
    const { seriesId, ids } = await drop(PATCH);
    await ask('saveDrafts', { seriesId, drafts: { [ids[0]]: { reviewed: true } } });
    expect(repo.read(path)).toBe(content);
    expect(await (await openService(repo)).ask('openSeries', { seriesId })).toEqual({
      [ids[0]]: { reviewed: true },
    });
  });

  test('for the settings', async () => {
    const data = new Repo(scratchFolder());
    data.write({ 'settings.json': content });
    const { ask, started } = await openService(Repo.create({ a: '' }), data.path);
    expect(started.problems).toMatchObject([{ message: expect.stringContaining(cause) }]);
    await expect(ask('savePreferences', started.preferences)).rejects.toThrow(cause);
    expect(data.read('settings.json')).toBe(content);
  });

  test.each(['journal.json', 'applies.json'])('for %s', (name) => {
    const repo = Repo.create({ a: '' });
    repo.write({ [`.git/patchdesk/${name}`]: content });
    expect(repo.patchdesk(['am'], PATCH).stderr).toContain(cause);
    expect([repo.read(`.git/patchdesk/${name}`), repo.subjects]).toEqual([content, []]);
  });
});

test('a dropped series follows to the next repository, but none goes into or out of a sample', async () => {
  const { ask, drop } = await openService(Repo.create({ a: '' }));
  const titlesIn = async (path: string) => {
    await ask('openRepository', { path });
    return (await rowsIn(ask, 'turn')).map(({ title }) => title);
  };
  await ask('openSeries', await drop(PATCH));
  const right = Repo.create({ a: '' });
  expect(await titlesIn(right.path)).toEqual(['Add n']);

  await ask('openSeries', await drop(PATCH));
  expect(await titlesIn((await ask('createSample')).repository)).not.toContain('Add n');
  await ask('openSeries', await drop(patchMail('[PATCH] Add m', 'y')));
  expect(await titlesIn(right.path)).toEqual(['Add n']);
});

test('two windows each keep what the other has typed', async () => {
  const repo = Repo.create({ a: '' });
  const [one, two] = [await openService(repo), await openService(repo)];
  const { seriesId, ids } = await one.drop(PATCH);
  await two.ask('openSeries', { seriesId });
  await one.ask('saveDrafts', { drafts: { [ids[0]]: { comments: [comment(1, 'First.')] } } });
  await two.ask('saveDrafts', { drafts: { [ids[0]]: { ticked: false, comments: [comment(2, 'Second.')] } } });
  expect(await one.ask('openSeries', { seriesId })).toEqual({
    [ids[0]]: { ticked: false, comments: [comment(1, 'First.'), comment(2, 'Second.')] },
  });
});

test('work that was done with no repository is merged into the next, fact by fact', async () => {
  const repo = Repo.create({ a: '' });
  const monday = await openService(repo);
  const { seriesId, ids } = await monday.drop(PATCH);
  const comments = [comment(1, 'Only here.'), comment(2, 'An hour of review.')];
  await monday.ask('saveDrafts', { drafts: { [ids[0]]: { ticked: true, comments } } });

  const tuesday = await openService(undefined);
  await tuesday.drop(PATCH);
  const later = { ticked: false, reviewed: true, comments: [comment(2, 'A second thought.')] };
  await tuesday.ask('saveDrafts', { drafts: { [ids[0]]: later } });
  await tuesday.ask('openRepository', { path: repo.path });
  expect(await monday.ask('openSeries', { seriesId })).toEqual({
    [ids[0]]: { ...later, comments: [comments[0], comment(2, 'An hour of review.\n\nA second thought.')] },
  });
});

test("while the repository's store is damaged, work goes into the app's, and comes back", async () => {
  const [repo, data] = [Repo.create({ a: '' }), scratchFolder()];
  repo.write({ '.git/patchdesk/store.sqlite': 'no database\n'.repeat(99) });
  const { ask, drop, opened } = await openService(repo, data);
  expect(opened.problems).toMatchObject([{ message: expect.stringContaining('is damaged') }]);
  const { seriesId, ids } = await drop(PATCH);
  const drafts = { [ids[0]]: { comments: [comment(1, 'Kept.')] } };
  await ask('saveDrafts', { drafts });
  repo.write({ '.git/patchdesk/store.sqlite': null });
  expect(await (await openService(repo, data)).ask('openSeries', { seriesId })).toEqual(drafts);
});

test('an old review is taken in once, and its file stays as it is', async () => {
  const repo = Repo.create({ a: '' });
  const old = readFileSync(join(PROJECT, 'test/stored-v1/repository/reviews/series.json'), 'utf8');
  repo.write({ '.git/patchdesk/reviews/series.json': old });
  const { ask } = await openService(repo);
  await ask('removeSeries', { ids: [(await rowsIn(ask, 'turn', '-is:landed'))[0].id] });
  repo.write({ '.git/patchdesk/reviews/series.json': old });
  expect(await (await openService(repo)).ask('queueCounts')).toMatchObject({ mails: 0 });
  expect(repo.read('.git/patchdesk/reviews/series.json')).toBe(old);
});

test('what version 1 of each format stored still opens whole', async () => {
  const [repo, data] = [Repo.create({ a: '' }), scratchFolder()];
  const stored = join(PROJECT, 'test/stored-v1');
  cpSync(join(stored, 'repository'), join(repo.path, '.git/patchdesk'), { recursive: true });
  cpSync(join(stored, 'app'), data, { recursive: true });
  const fieldsOf = (path: string) => JSON.parse(readFileSync(join(stored, path), 'utf8'));
  const { ask, started, opened } = await openService(repo, data);
  expect([started.problems, opened.problems]).toEqual([[], []]);
  expect(started.preferences).toEqual({
    ...DEFAULT_PREFERENCES,
    ...fieldsOf('app/settings.json').preferences,
  });
  expect(await ask('openSeries', { seriesId: (await rowsIn(ask, 'turn', '-is:landed'))[0].id })).toEqual(
    fieldsOf('repository/reviews/series.json').drafts,
  );
  expect(await ask('exportSetup')).toMatchObject({
    form: fieldsOf('repository/exports.json').branches['refs/heads/main'].form,
    sentVersions: [1],
  });
  expect(opened.repository.interrupted).toBe(true);
  await ask('recover');
  await expect(ask('undo')).rejects.toThrow('has moved since the last apply');
});

test('a store of version 1 still opens whole', async () => {
  const repo = Repo.create({ a: '' });
  const stored = gunzipSync(readFileSync(join(PROJECT, 'test/stored-v1/store/store.sqlite.gz')));
  repo.write({ '.git/patchdesk/store.sqlite': stored });
  const { ask, opened } = await openService(repo);
  expect(opened.problems).toEqual([]);
  const [row] = await rowsIn(ask, 'waiting');
  expect(row).toMatchObject({ title: 'Add one', labels: ['next'], unreadReplies: 1 });
  expect(Object.values(await ask('openSeries', { seriesId: row.id }))).toEqual([
    {
      reviewed: true,
      ownTrailer: 'Acked-by',
      message: 'Add one, reworded\n',
      comments: [comment(7, 'A draft.')],
    },
  ]);
  expect(await ask('queueCounts')).toMatchObject({
    mails: 2,
    searches: [{ query: 'from:author', count: 1 }],
  });
});

test('settings of version 2 open whole', async () => {
  const data = scratchFolder();
  cpSync(join(PROJECT, 'test/stored-v2/app'), data, { recursive: true });
  const { preferences } = JSON.parse(readFileSync(join(data, 'settings.json'), 'utf8'));
  expect((await openService(undefined, data)).started).toMatchObject({ preferences, problems: [] });
});
