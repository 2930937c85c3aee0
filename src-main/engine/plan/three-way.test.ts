import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seeded } from '../../../test/generated';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, numbered } from '../../../test/sandbox';

test("in files of few different lines, where the diff's algorithm matters, a merge is git's", () => {
  const lines = fc.array(fc.constantFrom('a\n', 'b\n', 'c\n', 'd\n'), { minLength: 10, maxLength: 16 });
  const edit = fc.array(fc.tuple(fc.nat(15), fc.nat(2), fc.constantFrom('', 'a\n', 'b\nc\n', 'new\n')), {
    minLength: 2,
    maxLength: 3,
  });
  const edited = (base: string[], edits) =>
    edits.reduce((text, splice) => text.toSpliced(...splice), base).join('');
  const file = fc.record({ base: lines, ours: edit, theirs: edit });
  const cases = fc.record({
    files: fc.array(file, { minLength: 25, maxLength: 25 }),
    algorithm: fc.constantFrom('', 'myers', 'patience'),
  });
  const property = fc.property(cases, ({ files, algorithm }) => {
    const side = (name?: string) =>
      Object.fromEntries(files.map((own, index) => [`f${index}`, edited(own.base, name ? own[name] : [])]));
    const repo = Repo.create(side());
    const mails = repo.mailsFor([['Theirs', side('theirs')]]);
    repo.commit('Ours', side('ours'));
    if (algorithm) repo.git('config', 'diff.algorithm', algorithm);
    expectSameAsGit(repo, ['am', '-3'], mails);
  });
  fc.assert(property, seeded(6));
});

test.each(['merge', 'diff3'])(
  'a conflict in a file that the branch has moved has the markers of git, in the %s style',
  (style) => {
    const repo = Repo.create({ old: numbered(20) });
    const mails = repo.mailsFor([['Edit', { old: numbered(20, { 5: 'patch' }) }]]);
    repo.commit('Move', {
      old: null,
      'dir/new': numbered(20, { 5: 'branch' }),
      'dir/.gitattributes': 'new conflict-marker-size=9\n',
    });
    repo.git('config', 'merge.conflictStyle', style);
    const { oracle } = expectSameAsGit(repo, ['am', '-3'], mails);
    expect(repo.read('dir/new')).toBe(oracle.read('dir/new'));
  },
);

test('two versions of a series that merge to the same files get the same forecast', () => {
  const repo = Repo.create({ a: numbered(9) });
  const first = repo.mailsFor([['Edit', { a: numbered(9, { 5: 'patch' }) }]]);
  const second = repo.formatPatch('-v2', 'main..sent');
  repo.commit('Drift', { a: numbered(9, { 5: 'branch' }) });
  const { series } = JSON.parse(repo.patchdesk(['inspect', '--json'], first + second).stdout);
  expect(series.map(({ patches }) => patches[0].forecast)).toEqual(['conflict', 'conflict']);
});

test('a submodule that both sides have moved along one line is merged as git merges it', () => {
  const repo = Repo.create({ a: '' });
  const sub = new Repo(`${repo.path}/libs/sub`);
  repo.git('init', '--quiet', 'libs/sub');
  const [base, near, far] = ['Base', 'Near', 'Far'].map((name) => sub.commit(name));
  const pointAt = (id: string) => {
    sub.git('checkout', '--quiet', id);
    repo.commit(`Point at ${id}`);
  };
  pointAt(base);
  pointAt(far);
  const mails = repo.formatPatch('-1');
  repo.git('reset', '--quiet', '--hard', 'HEAD~');
  pointAt(near);
  // Quietly, since git's two merge engines word this differently.
  expect(expectSameAsGit(repo, ['am', '-3', '--quiet'], mails).status).toBe(0);
});
