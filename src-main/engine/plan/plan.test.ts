import fc from 'fast-check';
import { expect, test } from 'vitest';
import { anyEdits, applyEdits, commitsFrom, seeded, textEdits, tree } from '../../../test/generated';
import { expectSameAsGit } from '../../../test/oracle';
import { Repo, numbered, scratchFile } from '../../../test/sandbox';

const series = fc.array(anyEdits, { minLength: 1, maxLength: 4 });
const OPTIONS = [
  '-s',
  '-k',
  '-3',
  '-C1',
  '--whitespace=fix',
  '--ignore-whitespace',
  '--committer-date-is-author-date',
  '--exclude=b.txt',
];

test("generated trees, edits and options give git's commit IDs", () => {
  const cases = fc.record({
    start: tree,
    series,
    drift: fc.option(textEdits, { freq: 2 }),
    options: fc.subarray(OPTIONS),
    format: fc.subarray(['-U1', '--no-renames', '--attach', '--full-index'], { maxLength: 2 }),
  });
  const property = fc.property(cases, ({ start, series, drift, options, format }) => {
    const repo = Repo.create(start);
    const mails = repo.mailsFor(commitsFrom(start, series), ...format);
    fc.pre(mails !== '');
    repo.forgetSent();
    if (drift) repo.commit('Drift', applyEdits({ ...start }, drift));
    expectSameAsGit(repo, ['am', ...options], mails);
  });
  fc.assert(property, seeded(30));
});

/** How each patch fares with `git am -3`, skipping at each stop. */
function outcomesWithGit(repo: Repo, mailbox: string): string[] {
  const outcomes: string[] = [];
  for (let args = ['-3', mailbox]; ; args = ['--skip']) {
    const { status, stdout } = repo.run('git', ['am', ...args]);
    for (const said of stdout.split(/^(?=Applying: |Patch is empty)/m).filter(Boolean)) {
      if (said.startsWith('Patch is empty')) outcomes.push('empty');
      else if (said.includes('Patch failed at'))
        outcomes.push(said.includes('CONFLICT') ? 'conflict' : 'failed');
      else if (said.includes('already applied')) outcomes.push('applied');
      else outcomes.push(said.includes('Falling back') ? 'merged' : 'clean');
    }
    if (status === 0) return outcomes;
  }
}

test('on a drifted base the forecast is what git am -3 then does, and it writes nothing', () => {
  const seen = new Set<string>();
  const cases = fc.record({ start: tree, series, drift: anyEdits, hasFirst: fc.boolean() });
  const property = fc.property(cases, ({ start, series, drift, hasFirst }) => {
    const repo = Repo.create(start);
    const mails = repo.mailsFor(commitsFrom(start, series), '--always');
    const mailbox = scratchFile('m', mails);
    repo.forgetSent();
    const files = { ...start };
    if (hasFirst) repo.commit('Take the first', applyEdits(files, series[0]));
    repo.commit('Drift', applyEdits(files, drift));
    fc.pre(
      mails.match(/^diff --git/gm) !== null && !/\n\n-- \n/.test(mails.replace(/^literal[^]*?^-- $/gm, '')),
    );

    const listing = () => repo.must('find', ['.git', '-type', 'f', '-printf', '%p %s\n']).stdout;
    const before = listing();
    const forecast = JSON.parse(repo.patchdesk(['inspect', '--json', mailbox]).stdout).series[0].patches.map(
      (patch) => patch.forecast,
    );
    expect(listing()).toBe(before);
    expect(forecast).toEqual(outcomesWithGit(repo, mailbox));
    for (const kind of forecast) seen.add(kind);
  });
  fc.assert(property, seeded(30));
  expect([...seen]).toEqual(expect.arrayContaining(['clean', 'merged', 'applied', 'conflict', 'failed']));
});

test('a forecast in a partial clone fetches nothing unless it is asked to, and am fetches as git does', () => {
  const origin = Repo.create({ a: numbered(20), b: 'old\n' });
  const mails = origin.mailsFor(
    [
      ['Edit', { a: numbered(20, { 10: 'theirs' }) }],
      ['Other', { b: 'new\n' }],
    ],
    '--full-index',
  );
  origin.forgetSent();
  origin.commit('Drift', { a: numbered(20, { 8: 'ours' }) });
  origin.git('config', 'uploadpack.allowFilter', 'true');
  const clone = new Repo();
  origin.git('clone', '--quiet', '--filter=blob:none', `file://${origin.path}`, clone.path);
  const objects = clone.git('count-objects', '-v');

  const { series } = JSON.parse(clone.patchdesk(['inspect', '--json', scratchFile('m', mails)]).stdout);
  expect(series[0].patches).toMatchObject([{ forecast: 'failed' }, { forecast: 'clean' }]);
  expect(clone.git('count-objects', '-v')).toBe(objects);
  expect(series[0].patches[0].unfetched).toBe(true);

  const fetched = JSON.parse(clone.copy().patchdesk(['inspect', '--json', '--fetch'], mails).stdout);
  expect(fetched.series[0].patches).toMatchObject([{ forecast: 'merged' }, { forecast: 'clean' }]);
  const abbreviated = mails.replace(/^index (\w{7})\w+\.\.(\w{7})\w+/gm, 'index $1..$2');
  expect(expectSameAsGit(clone.copy(), ['am', '-3'], abbreviated).stderr).toContain('git fetch --refetch');
  expect(expectSameAsGit(clone, ['am', '-3'], mails).status).toBe(0);
});
