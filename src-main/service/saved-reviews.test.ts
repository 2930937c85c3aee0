import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { patchMail } from '../../test/mails';
import { Repo, scratchFolder } from '../../test/sandbox';
import { openService } from '../../test/service';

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
