import { expect, test } from 'vitest';
import { add, posted, queueOf } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';
import { openService } from '../../../test/service';

const versionsIn = (repo: Repo, ...flags: string[]) =>
  queueOf(repo, '--all', ...flags)
    .map(({ versions }) => versions.map(({ patches }) => patches[0].messageId.replace(/@.*/, '')).join(' '))
    .sort();

test('series that are joined or split by hand stay so, through new mail and a rebuild', async () => {
  const repo = Repo.create({ a: '' });
  add(repo, posted('[PATCH] Add one', { id: 'a1' }), posted('[PATCH v3] Add one', { id: 'a3', on: 2 }));
  add(
    repo,
    posted('[PATCH v2] Bring in two', { id: 'b2', by: 'other', on: 1 }),
    posted('[PATCH] Add three', { id: 'c1' }),
  );
  const { ask } = await openService(repo);
  const ids = queueOf(repo, '--all', '-three').map(({ id }) => id);
  await ask('joinSeries', { ids });
  expect(versionsIn(repo)).toEqual(['a1 b2 a3', 'c1']);

  const { versions } = await ask('series', { seriesId: ids[0] });
  await ask('splitSeries', { versionId: versions[2].id });
  expect(versionsIn(repo)).toEqual(['a1 b2', 'a3', 'c1']);
  add(repo, posted('[PATCH v4] Add one', { id: 'a4', on: 3 }));
  expect([versionsIn(repo), versionsIn(repo, '--rebuild')]).toEqual(Array(2).fill(['a1 b2', 'a3 a4', 'c1']));

  await ask('joinSeries', { ids: [versions[0].id, versions[2].id] });
  expect(versionsIn(repo)).toEqual(['a1 b2 a3 a4', 'c1']);
  await expect(ask('splitSeries', { versionId: versions[0].id })).rejects.toThrow('later versions');
});
