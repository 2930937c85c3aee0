import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Repo, numbered, scratchFile } from '../../../../test/sandbox';
import { openService, rowsIn } from '../../../../test/service';
import { answer, twoVersions } from '../../../../test/versions';
import { parsePatch } from '../../patch/parse';
import { hunksBetween } from '../fixups';
import { Follower } from './follow';
import { differ, interdiff } from './interdiff';
import { rowsOf } from './rows';

const rowsBetween = (before: string, after: string) =>
  before === after ? [] : rowsOf(parsePatch(`--- a/f\n+++ b/f\n${hunksBetween(before, after)}`)[0]);
const only = ({ before, after }) => {
  const [old, now] = [before, after].map((rows) => rows.flatMap((row) => row?.text ?? []));
  return [old.filter((text) => !now.includes(text)), now.filter((text) => !old.includes(text))];
};

describe('two versions of a patch', () => {
  const file = (changes = {}) => numbered(60, changes);

  test.each([
    ['a changed addition', { 10: 'mine' }, {}, { 10: 'better' }, [['mine'], ['better']], [[], []]],
    ['a dropped hunk', { 10: 'mine', 40: 'more' }, {}, { 10: 'mine' }, [['more'], ['line 40']], [[], []]],
    ['a new hunk', { 10: 'mine' }, {}, { 10: 'mine', 40: 'more' }, [['line 40'], ['more']], [[], []]],
    ['a longer hunk', { 10: 'mine' }, {}, { 10: 'mine', 12: 'more' }, [['line 12'], ['more']], [[], []]],
    [
      'a rebase next to it',
      { 10: 'mine' },
      { 11: 'theirs' },
      { 10: 'mine' },
      [[], []],
      [['line 11'], ['theirs']],
    ],
    [
      'a rebase at its edge',
      { 10: 'mine' },
      { 7: 'theirs' },
      { 10: 'mine' },
      [[], []],
      [['line 7'], ['theirs']],
    ],
    ['a rebase far away', { 10: 'mine' }, { 1: 'one\ntwo' }, { 10: 'mine' }, [[], []], [[], []]],
    [
      'both',
      { 10: 'mine' },
      { 8: 'theirs' },
      { 10: 'better' },
      [['mine'], ['better']],
      [['line 8'], ['theirs']],
    ],
  ])('tell the author from the base in %s', (_, first, rebase, second, own, base) => {
    const found = interdiff(
      rowsBetween(file(), file(first)),
      rowsBetween(file(rebase), file({ ...rebase, ...second })),
    );
    expect([only(found.own), only(found.base)]).toEqual([own, base]);
  });

  test('differ, on one base, exactly when their results do', () => {
    const edits = fc.dictionary(
      fc.integer({ min: 1, max: 60 }).map(String),
      fc.constantFrom('new', 'new\nnew', '}', ''),
      { maxKeys: 4 },
    );
    fc.assert(
      fc.property(edits, edits, fc.boolean(), (first, extra, isSame) => {
        const [one, other] = [file(first), file(isSame ? first : { ...first, ...extra })];
        const { own, base } = interdiff(rowsBetween(file(), one), rowsBetween(file(), other));
        expect([differ(own), differ(base)]).toEqual([one !== other, false]);
      }),
      { seed: 16, numRuns: 500 },
    );
  });

  test('differ when the same line is added at another place', () => {
    const added = (line: number) => rowsBetween(file(), file({ [line]: `line ${line}\nlock();` }));
    for (const line of [11, 40]) expect(differ(interdiff(added(10), added(line)).own)).toBe(true);
  });
});

describe('a commented line', () => {
  const code = (name: string, middle: string) =>
    `int ${name}(struct ring *ring)\n{\n\tprepare_${name}(ring);\n\t${middle}\n\treturn finish_${name}(ring);\n}\n`;
  const sheet = (mailId: string, path: string, text: string) => ({
    mailId,
    path,
    rows: rowsBetween('', text),
  });
  const old = sheet('old', 'a.c', code('push', 'lock_the_ring(ring);') + code('pop', 'lock_the_ring(ring);'));
  const follow = (...sheets) => {
    const { fate, place } = new Follower(sheets).follow(old, 9, 'new');
    return [fate, place?.sheet.path, place?.row.number];
  };

  test('is told from its twin, though the two have changed places', () => {
    expect(
      follow(sheet('new', 'a.c', code('pop', 'lock_the_ring(ring);') + code('push', 'lock_the_ring(ring);'))),
    ).toEqual(['changed', 'a.c', 4]);
  });

  test('is followed into another file of another patch', () => {
    const moved = sheet(
      'other',
      'b.c',
      `\n\n${code('push', 'lock_the_ring(ring);')}${code('pop', 'lock_the_ring(ring);')}`,
    );
    expect(follow(sheet('new', 'a.c', 'int unrelated;\n'), moved)).toEqual(['unchanged', 'b.c', 12]);
  });

  test('is gone, and has no line, when nothing is like it', () => {
    expect(follow(sheet('new', 'a.c', 'enum colour { RED };\n'))).toEqual(['gone', undefined, undefined]);
  });
});

test('am --carry-trailers takes the trailers of unchanged patches, and only on request', () => {
  const { repo, first, second } = twoVersions();
  const stale = answer('hasty', 'r9', 'v1-1', 'Acked-by: Test hasty <hasty@example.org>');
  const mailbox = scratchFile('list.mbox', first + stale + second);
  const trailersAfter = (...flags: string[]) => {
    const copy = repo.copy();
    const { status, stderr } = copy.patchdesk(['am', '--series', ...flags, mailbox]);
    expect(status).toBe(0);
    return [copy.git('log', '-3', '--format=%b').match(/(?<=-by: Test )\w+/g), stderr];
  };
  expect(trailersAfter()[0]).toEqual(['absent']);
  expect(trailersAfter('--carry-trailers')).toEqual([
    ['reviewer', 'absent'],
    expect.stringContaining('patch 2 is unchanged since v1'),
  ]);
  expect(repo.patchdesk(['am', '--carry-trailers', mailbox]).stderr).toContain(
    '--carry-trailers needs --series',
  );
});

async function opened(more = '') {
  const { repo, first, second } = twoVersions();
  const service = await openService(repo);
  const old = await service.drop(first + more);
  return { ...service, old, now: await service.drop(second) };
}

test('a review that a stored reply gives is not pointed out, under whichever address', async () => {
  const { ask, now } = await opened(
    answer('absent', 'r9', 'v1-0', 'Reviewed-by: Test absent <at.home@example.org>'),
  );
  expect((await ask('past', { versionId: now.choice.versionId })).patches[now.ids[0]].unconfirmed).toEqual(
    [],
  );
});

test('a mark is taken over once, a draft moves, and a draft on a changed patch stays as an earlier comment', async () => {
  const { ask, old, now } = await opened();
  const comments = [{ anchor: { part: 'message', line: 1 }, text: 'Say more.' }];
  const work = { reviewed: true, comments, ownTrailer: 'Acked-by' };
  await ask('saveDrafts', { drafts: { [old.ids[0]]: work, [old.ids[1]]: work } });
  const { versionId } = now.choice;
  expect(await ask('inheritDrafts', { versionId })).toEqual({ patches: 1 });
  expect(await ask('openSeries', { seriesId: versionId })).toEqual({
    [old.ids[0]]: work,
    [old.ids[1]]: { reviewed: true },
    [now.ids[1]]: work,
  });
  await ask('saveDrafts', { drafts: {}, forgotten: { [now.ids[1]]: ['reviewed'] } });
  expect(await ask('inheritDrafts', { versionId })).toEqual({ patches: 0 });
  expect(
    (await ask('past', { versionId })).comments.filter(({ remarks }) => remarks[0].isUnsent),
  ).toMatchObject([{ fate: 'unchanged', now: { mailId: now.ids[0], anchor: comments[0].anchor } }]);
  await expect
    .poll(async () => (await rowsIn(ask, 'turn'))[0].earlier, { timeout: 20_000 })
    .toMatchObject({ unchanged: 2, changed: 1, gone: 1 });
});

test('a patch whose mode or binary content has changed is not unchanged', async () => {
  const repo = Repo.create({ a: '' });
  const sent = (version: number, script, bytes: number[]) =>
    repo.mailsFor(
      [
        ['Add a script', { 'run.sh': script }],
        ['Add a picture', { picture: Buffer.from(bytes) }],
      ],
      `-v${version}`,
    );
  const mails = sent(1, 'true\n', [0, 1]) + sent(2, { executable: 'true\n' }, [0, 2]);
  const { ask, drop } = await openService(repo);
  const { patches } = await ask('past', { versionId: (await drop(mails)).choice.versionId });
  expect(Object.values(patches).map(({ since }) => since)).toEqual(
    Array(2).fill({ version: 1, isUnchanged: false }),
  );
});
