import { expect, test } from 'vitest';
import { type Files, Repo, numbered, scratchFile, splitMails } from '../../../test/sandbox';
import { openRepository } from '../git/repository';
import { readLetters } from '../input/read';
import { configuredAmOptions } from './options';
import { readPatchMail } from './patch-mail';
import { planEach } from './plan-each';
import { Planner } from './planner';

const edit = (path: string, line: number, text = 'patch'): Files => ({
  [path]: numbered(20, { [line]: text }),
});

function drifted(series: Files[][]) {
  const repo = Repo.create(
    Object.fromEntries(['a', 'dir/b', 'old', 'joined/c', 'gone'].map((path) => [path, numbered(20)])),
  );
  repo.commit('Tell it apart', { old: numbered(20, { 20: 'old' }), gone: 'gone\n' });
  const mailboxes = series.map((commits, index) =>
    repo.mailsFor(commits.map((files, step) => [`Series ${index}, step ${step}`, files])),
  );
  repo.forgetSent();
  repo.commit('Drift', {
    ...edit('a', 5, 'branch'),
    ...edit('dir/b', 5, 'branch'),
    ...edit('joined/c', 5, 'branch'),
    'joined/.gitattributes': '* merge=union\n',
    'joined/moved': numbered(20, { 5: 'branch', 20: 'old' }),
    old: null,
    gone: null,
  });
  repo.git('config', 'merge.conflictStyle', 'diff3');
  return { repo, mailboxes };
}

/** The tree after each patch, or nothing where git stops. */
function treesWithGit(repo: Repo, mailbox: string) {
  const oracle = repo.copy();
  return splitMails(mailbox).map((mail) => {
    if (oracle.run('git', ['am', '-3'], mail).status === 0) return oracle.git('rev-parse', 'HEAD^{tree}');
    oracle.git('am', '--skip');
    return undefined;
  });
}

async function planned(repo: Repo, mailboxes: string[]) {
  const trace = scratchFile('trace', '');
  const repository = await openRepository(repo.path, { ...repo.env, GIT_TRACE: trace });
  const options = { ...configuredAmOptions(repository), threeWay: true };
  const tree = repo.git('rev-parse', 'HEAD^{tree}');
  const series = mailboxes.map((mailbox) =>
    readLetters({ name: '', content: Buffer.from(mailbox) }, { literal: false }).map((letter) =>
      readPatchMail(letter, options, repository),
    ),
  );
  const together = [];
  await planEach(repository, options, tree, series, (steps, index) => (together[index] = steps));
  const commands = repo.must('cat', [trace]).stdout;
  const alone = [];
  for (const mails of series) {
    const planner = new Planner(repository, options);
    alone.push(await planner.planAll(tree, mails));
    planner.close();
  }
  return { together, alone, started: (name) => commands.split(`built-in: git ${name} `).length - 1 };
}

const essence = (plans) =>
  plans.map((steps) =>
    steps.map(({ tree, changes, outcome: { kind, merge, problem } }) => [
      [kind, tree, changes, problem?.message],
      [merge?.stages, merge?.messages],
    ]),
  );

test('series that are planned side by side fare as each does alone, and as with git', async () => {
  const { repo, mailboxes } = drifted([
    [edit('a', 7), { a: numbered(20, { 7: 'patch', 3: 'more' }) }],
    [edit('a', 7)],
    [edit('a', 5), edit('dir/b', 7)],
    [edit('a', 5, 'branch')],
    [edit('joined/c', 5)],
    [{ old: numbered(20, { 5: 'patch', 20: 'old' }) }],
    [{ gone: 'edited\n' }],
    [{ 'dir/.gitattributes': 'b merge=union\n' }, edit('dir/b', 5)],
    [edit('dir/b', 5)],
  ]);
  const { together, alone } = await planned(repo, mailboxes);
  expect(essence(together)).toEqual(essence(alone));
  expect(
    together.map((steps) =>
      steps.map(({ outcome, tree }) => (outcome.kind === 'conflict' ? undefined : tree)),
    ),
  ).toEqual(mailboxes.map((mailbox) => treesWithGit(repo, mailbox)));
});

test('many series share their processes', async () => {
  const { repo, mailboxes } = drifted(
    Array.from({ length: 12 }, (_, index) => [edit('a', 7, `patch ${index}`)]),
  );
  const { together, started } = await planned(repo, mailboxes);
  expect(together.map(([step]) => step.outcome.kind)).toEqual(Array(12).fill('merged'));
  expect(started('check-attr')).toBe(1);
  if (!repo.git('version').includes(' 2.38.')) expect(started('merge-tree')).toBeLessThan(6);
});

test('a merge that ends git spoils no other', async () => {
  const { repo, mailboxes } = drifted([[edit('a', 7)], [edit('dir/b', 7)], [edit('a', 5)]]);
  repo.write({ '.git/info/attributes': 'dir/b merge=broken\n' });
  repo.git('config', 'merge.broken.name', 'It has no command');
  const { together } = await planned(repo, mailboxes);
  expect(together.map(([step]) => step.outcome.kind)).toEqual(['merged', 'failed', 'conflict']);
});

test('a series cannot merge from a version that only another one makes', async () => {
  const { repo, mailboxes } = drifted([[edit('a', 7), { a: numbered(20, { 7: 'patch', 3: 'more' }) }]]);
  const { together } = await planned(repo, [mailboxes[0], splitMails(mailboxes[0])[1]]);
  expect(together.map((steps) => steps.at(-1).outcome.kind)).toEqual(['merged', 'failed']);
});
