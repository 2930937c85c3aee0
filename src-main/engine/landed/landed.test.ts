import { describe, expect, test } from 'vitest';
import { add, day, posted, queueOf, statesOf } from '../../../test/queue';
import { Repo, numbered, scratchFile, splitMails } from '../../../test/sandbox';

const CHANGE = { 5: 'int first_thing;', 6: 'int second_thing;', 7: 'int third_thing;' };

function scene() {
  const repo = Repo.create({ code: numbered(40) });
  const mails = repo.mailsFor([['code: declare three things', { code: numbered(40, CHANGE) }]], '--thread');
  repo.forgetSent();
  return { repo, mails, messageId: /^Message-ID: <(.*)>/im.exec(mails)[1] };
}

/** What the store says of the only patch. `inspect`, which has no store, must name the same commit. */
function verdictOn(repo: Repo, mails: string) {
  add(repo, mails);
  const [{ state, versions }] = queueOf(repo, '--all');
  const [patch] = versions.at(-1).patches;
  const inspected = JSON.parse(repo.patchdesk(['inspect', '--json', scratchFile('m', mails)]).stdout);
  expect(inspected.series[0].patches[0]).toMatchObject({ commit: patch.commit, messageId: patch.messageId });
  return { state, ...patch };
}

function byStranger(repo: Repo): Repo {
  Object.assign(repo.env, {
    GIT_AUTHOR_NAME: 'Test Stranger',
    GIT_AUTHOR_EMAIL: 'stranger@example.org',
    GIT_AUTHOR_DATE: `${day(50)} +0000`,
  });
  return repo;
}

describe('the evidence', () => {
  test('the same patch, though the branch had moved', () => {
    const { repo, mails } = scene();
    repo.commit('Move it down', { code: `a new top\n${numbered(40)}` });
    repo.must('git', ['am'], mails);
    const commit = repo.head;
    repo.commit('Rework it all', { code: 'nothing is left\n' });
    expect(verdictOn(repo, mails)).toMatchObject({ state: 'landed', commit, evidence: 'patch-id' });
  });

  test.each([
    ['Link: https://lore.example.org/r/%s', (id) => id],
    ['Link: https://lore.example.org/list/%s/', (id) => encodeURIComponent(id)],
    ['Message-Id: <%s>', (id) => id],
  ])('a trailer, whatever else the commit says: %s', (trailer, spelled) => {
    const { repo, mails, messageId } = scene();
    byStranger(repo).commit(`Otherwise\n\n${trailer.replace('%s', spelled(messageId))}`, { b: 'other\n' });
    expect(verdictOn(repo, mails)).toMatchObject({ commit: repo.head, evidence: 'trailer', changed: true });
  });

  test.each([
    ['fixed up', 'code: declare three things', { ...CHANGE, 6: 'long second_thing;', 30: 'more' }],
    ['reworded and fixed up', 'Provide what the parser needs', { ...CHANGE, 7: 'long third_thing;' }],
  ])('likeness: %s', (_, subject, lines) => {
    const { repo, mails } = scene();
    repo.commit(subject, { code: numbered(40, lines) });
    expect(verdictOn(repo, mails)).toMatchObject({ commit: repo.head, evidence: 'likeness', changed: true });
  });
});

describe('no landing', () => {
  test('the same subject on another change', () => {
    const { repo, mails } = scene();
    byStranger(repo).commit('code: declare three things', { code: numbered(40, { 30: 'unrelated' }) });
    expect(verdictOn(repo, mails)).toMatchObject({ state: 'open', commit: null });
  });

  test.each([
    ['the same lines', { code: numbered(40, { 5: 'other' }) }, { code: numbered(40, { 5: 'patched' }) }],
    ['the same new file', { notes: 'of the branch\n' }, { notes: 'of the patch\n' }],
  ])('a commit of its author and date that puts something else in %s', (_, committed, sent) => {
    const repo = Repo.create({ code: numbered(40) });
    const mails = repo.mailsFor([['Send a change', sent]]);
    repo.commit('Drift', committed);
    expect(verdictOn(repo, mails)).toMatchObject({ commit: null });
  });

  test('a like commit that is older than the mail', () => {
    const { repo, mails } = scene();
    byStranger(repo).env.GIT_COMMITTER_DATE = `${day(-1)} +0000`;
    repo.commit('code: declare three things', { code: numbered(40, { ...CHANGE, 7: 'long third;' }) });
    expect(verdictOn(repo, mails)).toMatchObject({ commit: null });
  });

  test('a version that was replaced by the one that landed', () => {
    const { repo, mails } = scene();
    const lines = { ...CHANGE, 7: 'long third_thing;' };
    repo.env.GIT_AUTHOR_DATE = `${day(1)} +0000`;
    const second = repo.mailsFor([['code: declare three things', { code: numbered(40, lines) }]], '-v2');
    repo.must('git', ['am'], second);
    add(repo, mails, second);
    const [{ versions }] = queueOf(repo, '--all');
    expect(versions.map(({ patches }) => patches[0].commit)).toEqual([null, repo.head]);
  });
});

test('the verdict follows the watched refs: a reset, a rebase, an upstream and patchdesk.landedIn', () => {
  const { repo, mails } = scene();
  const base = repo.head;
  expect(verdictOn(repo, mails).commit).toBe(null);
  repo.must('git', ['am'], mails);
  const first = repo.head;
  expect(verdictOn(repo, mails).commit).toBe(first);

  repo.git('branch', 'next');
  repo.git('reset', '--hard', base);
  expect(verdictOn(repo, mails).commit).toBe(null);
  repo.git('config', 'patchdesk.landedIn', 'ne*');
  expect(verdictOn(repo, mails).commit).toBe(first);
  repo.git('config', '--unset', 'patchdesk.landedIn');
  repo.git('branch', '--set-upstream-to=next');
  expect(verdictOn(repo, mails).commit).toBe(first);

  repo.commit('Come first', { b: '' });
  repo.git('rebase', 'main', 'next');
  expect(verdictOn(repo, mails).commit).toBe(repo.head);
  expect(repo.head).not.toBe(first);
});

test('Undo takes it back, and a revert is shown', () => {
  const { repo, mails } = scene();
  repo.patchdesk(['am'], mails);
  expect(verdictOn(repo, mails).state).toBe('landed');
  repo.patchdesk(['am', '--undo']);
  expect(verdictOn(repo, mails).state).toBe('open');
  repo.patchdesk(['am'], mails);
  repo.git('revert', '--no-edit', 'HEAD');
  expect(verdictOn(repo, mails)).toMatchObject({ revertedBy: repo.head });
  expect(queueOf(repo, '--all')[0].reason).toBe('Landed, since reverted');
});

test('a series is partial until its last patch lands', () => {
  const repo = Repo.create({ a: '' });
  const mails = repo.mailsFor([
    ['Add one', { one: 'the first\n' }],
    ['Add two', { two: 'the second\n' }],
  ]);
  add(repo, mails);
  const states = splitMails(mails).map((mail) => {
    repo.must('git', ['am'], mail);
    return queueOf(repo, '--all')[0].reason;
  });
  expect(states).toEqual(['Partly landed: 1 of 2', 'All 2 landed']);
});

test('older mail that comes later has its older history read', () => {
  const repo = Repo.create();
  const [old, recent] = [posted('[PATCH] old', { id: 'a' }), posted('[PATCH] recent', { id: 'b', on: 60 })];
  for (const [index, mail] of [old, recent].entries()) {
    repo.env.GIT_COMMITTER_DATE = `${day(1 + index * 60)} +0000`;
    repo.must('git', ['am'], mail);
  }
  add(repo, recent);
  expect(statesOf(repo)).toEqual({ recent: 'landed' });
  add(repo, old);
  expect(statesOf(repo)).toEqual({ old: 'landed', recent: 'landed' });
});

test('the files of a huge import are not read', () => {
  const { repo, mails } = scene();
  const names = Array.from({ length: 3100 }, (_, index) => `100644 ${'1'.repeat(40)}\tvendor/${index}\n`);
  repo.must('git', ['am'], mails);
  const commit = repo.head;
  // Their blob does not exist, so reading it would fail.
  repo.must('git', ['update-index', '--add', '--index-info'], names.join(''));
  repo.git(
    'update-ref',
    'HEAD',
    repo.git('commit-tree', '-p', 'HEAD', '-m', 'Import', repo.git('write-tree', '--missing-ok')),
  );
  add(repo, mails);
  expect(queueOf(repo, '--all')).toMatchObject([{ versions: [{ patches: [{ commit }] }] }]);
});
