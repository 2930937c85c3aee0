import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/generated';
import { mail } from '../../../test/mails';
import { Repo, numbered, scratchFolder } from '../../../test/sandbox';
import { withUnifiedDiffs } from './context-diff';
import { parsePatch } from './parse';

function diffOf(before, after, flag: string): string {
  const place = new Repo(scratchFolder());
  for (const [folder, files] of Object.entries({ old: before, new: after }))
    place.write(Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text])));
  return place.run('diff', ['-rN', flag, 'old', 'new']).stdout;
}

test('a context diff has the hunks of the unified one', () => {
  const text = fc
    .tuple(
      fc.array(fc.constantFrom('a', 'b', '', '! c', '--- 1 ----', '\td'), { maxLength: 14 }),
      fc.boolean(),
    )
    .map(([lines, isEnded]) => lines.join('\n') + (isEnded ? '\n' : ''));
  const hunksIn = (diff: string) =>
    parsePatch(diff).flatMap(({ hunks }) =>
      hunks.map(({ source, ...numbers }) => ({ ...numbers, patchLine: 0, lines: source.replace(/.*/, '') })),
    );
  const property = fc.property(text, text, fc.integer({ min: 1, max: 3 }), (before, after, width) => {
    const [context, unified] = ['-C', '-U'].map((flag) => diffOf({ f: before }, { f: after }, flag + width));
    expect(hunksIn(withUnifiedDiffs(context))).toEqual(hunksIn(unified));
  });
  fc.assert(property, seeded(100));
});

const [BEFORE, AFTER] = [
  { 'src/f': numbered(30), gone: 'old\n' },
  { 'src/f': numbered(30, { 3: 'x', 20: 'y\nz' }), 'src/n': 'new\n' },
];

test.each(['am', 'apply'])('%s takes a context diff that changes, adds and removes files', (command) => {
  const repo = Repo.create(BEFORE);
  const { stderr } = repo.patchdesk(
    [command],
    mail({ Subject: 'Change' }, `Why.\n\n${diffOf(BEFORE, AFTER, '-c')}`),
  );
  expect([repo.read('src/f'), repo.read('src/n'), repo.has('gone')], stderr).toEqual([
    AFTER['src/f'],
    'new\n',
    false,
  ]);
});

test.each(['am', 'apply'])('%s refuses one that is cut off', (command) => {
  const diff = diffOf(BEFORE, AFTER, '-c');
  const cut = mail({ Subject: 'Change' }, diff.slice(0, diff.indexOf('! z')));
  expect(Repo.create(BEFORE).patchdesk([command], cut)).toMatchObject({
    status: 128,
    stderr: expect.stringContaining('context diff that is damaged'),
  });
});
