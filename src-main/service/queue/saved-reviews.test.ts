import { cpSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { patchMail } from '../../../test/mails';
import { PROJECT, Repo, scratchFolder } from '../../../test/sandbox';
import { openService } from '../../../test/service';

const PATCH = patchMail('[PATCH] Add n', 'x');

describe.each([
  ['damaged', '{"version": 1, "dra', 'is damaged'],
  ['from a newer release', '{"version": 2}', 'newer patchdesk'],
])('a file that is %s is reported and kept', (_, content, cause) => {
  test('for a review', async () => {
    const repo = Repo.create({ a: '' });
    const first = await openService(repo);
    await first.ask('openSeries', await first.drop(PATCH));
    const path = `.git/patchdesk/reviews/${readdirSync(`${repo.path}/.git/patchdesk/reviews`)[0]}`;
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
  const titles = ({ inbox }) => inbox.series.map(({ versions }) => versions[0].title);
  const { ask, drop } = await openService(Repo.create({ a: '' }));
  await ask('openSeries', await drop(PATCH));
  const right = Repo.create({ a: '' });
  expect(titles(await ask('openRepository', { path: right.path }))).toEqual(['Add n']);

  await ask('openSeries', await drop(PATCH));
  const sample = await ask('createSample');
  expect(titles(await ask('openRepository', { path: sample.repository }))).toEqual([]);
  await ask('openSeries', await ask('openMail', { sources: [{ path: sample.files[0] }] }));
  expect(titles(await ask('openRepository', { path: right.path }))).toEqual(['Add n']);
});

test('what version 1 of each format stored still opens whole', async () => {
  const [repo, data] = [Repo.create({ a: '' }), scratchFolder()];
  const stored = join(PROJECT, 'test/stored-v1');
  cpSync(join(stored, 'repository'), join(repo.path, '.git/patchdesk'), { recursive: true });
  cpSync(join(stored, 'app'), data, { recursive: true });
  const fieldsOf = (path: string) => JSON.parse(readFileSync(join(stored, path), 'utf8'));
  const { ask, started, opened } = await openService(repo, data);
  expect([started.problems, opened.problems]).toEqual([[], []]);
  expect(started.preferences).toEqual(fieldsOf('app/settings.json').preferences);
  expect(await ask('openSeries', { seriesId: opened.inbox.series[0].id })).toEqual(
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
