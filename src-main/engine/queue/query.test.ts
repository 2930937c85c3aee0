import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { newFileDiff } from '../../../test/mails';
import { add, posted, titlesOf, written } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';
import { parseQuery } from './query';

let repo: Repo;

beforeAll(() => {
  repo = Repo.create({ 'sub/a': '' });
  const landing = posted('[PATCH] gamma', { id: 'c', by: 'maintainer', on: 40 });
  add(
    repo,
    posted('[RFC PATCH net-next] alpha', {
      id: 'a',
      message: 'The café has a slow kettle.',
      diff: newFileDiff('net/core/dev.c', 'int first_symbol;'),
    }),
    posted('[PATCH net] beta', {
      ...{ id: 'b', by: 'other', on: 20, message: 'The kettle is slow.' },
      diff: newFileDiff('network/[id].c', 'int second;'),
    }),
    written('Re: [PATCH net] beta', { id: 'r', parent: 'b', by: 'reviewer', on: 21 }, '> cited\n\nspoken'),
    landing,
  );
  expect(repo.patchdesk(['am'], landing).status).toBe(0);
});

test.each([
  ['kettle', 'beta alpha'],
  ['KETTLE cafe', 'alpha'],
  ['"slow kettle"', 'alpha'],
  ['kettle -"slow kettle"', 'beta'],
  ['kett*', 'beta alpha'],
  ['first_symbol', 'alpha'],
  ['spoken', 'beta'],
  ['cited', ''],
  ['net-next', 'alpha'],
  ['prefix:rfc', 'alpha'],
  ['prefix:net', 'beta'],
  ['from:other', 'beta'],
  ['from:"test author"', 'alpha'],
  ['-from:other', 'gamma alpha'],
  ['path:net', 'alpha'],
  ['path:net/core/', 'alpha'],
  ['path:dev.c', 'alpha'],
  ['path:*.c', 'beta alpha'],
  ['path:network/[id].c', 'beta'],
  ['is:waiting', 'beta'],
  ['is:mine', 'gamma'],
  ['is:unread', 'beta alpha'],
  ['after:2023-12-01 before:2023-12-20', 'beta'],
  ['commit:HEAD', 'gamma'],
  ['commit:HEAD~1..', 'gamma'],
  ['commit:HEAD~1', ''],
  ['kettle OR NEAR( "', ''],
  ["from:'; %", ''],
])('%s finds: %s', (query, titles) => {
  expect(titlesOf(repo, '--all', query).join(' ')).toBe(titles);
});

test('a query may come as several words, from a subfolder', () => {
  expect(titlesOf(new Repo(join(repo.path, 'sub')), 'kettle', '-prefix:rfc')).toEqual(['beta']);
});

test.each([
  ['is:done', 'no state named "done"'],
  ['after:2023-13', '"2023-13" is no date'],
  ['from:', 'nothing follows "from:"'],
  ['commit:nowhere', '"nowhere" names no commit'],
])('%s is refused', (query, cause) => {
  expect(repo.patchdesk(['queue', query])).toMatchObject({
    status: 128,
    stderr: expect.stringContaining(cause),
  });
});

test('a date may be so long ago', () => {
  expect(parseQuery('after:2w', 2_000_000)).toEqual([{ field: 'after', value: 790_400, isNegated: false }]);
});
