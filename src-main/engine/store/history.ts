/** Keeps the store's knowledge of what has landed in step with the mail and the watched refs. Each commit is read once. */
import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Evidence } from '../../../shared/queue';
import type { Repository } from '../git/repository';
import { COMMITS_AT_A_TIME, LOOK_BACK_SECONDS, commitsSince, readCommitPrints } from '../landed/commits';
import { type Watched, unpublishedCommits } from '../landed/watched';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import { type Claim, settleLandings } from '../queue/landings';
import {
  type CommitPrint,
  type Match,
  type PatchPrint,
  commitClues,
  matchOf,
  patchClues,
} from '../queue/likeness';
import { LIST, listOf } from './database';
import { RECORD } from './facts';
import type { Progress } from './grouping';
import { refreshMarks, topicsWith } from './marks';
import { followPulls } from './pulls';
import { IS_RECORD } from './schema';
import type { Store } from './store';

interface Reach {
  tips: ObjectId[];
  bases?: ObjectId[];
  since: number;
}

interface PatchRow {
  mail: number;
  id: string;
  print: string;
}

const PATCHES_AT_A_TIME = 300;

function reachFor({ db }: Store, { head, tips, bases }: Watched): string {
  const oldest = db.value<number>(
    `SELECT min(time) FROM (SELECT min(time) time FROM patches UNION ALL SELECT min(value + 0) FROM facts WHERE ${IS_RECORD})`,
  );
  return JSON.stringify(
    oldest === undefined
      ? { tips: [], since: 0 }
      : ({ tips, bases: bases && [head ?? '', ...bases], since: oldest - LOOK_BACK_SECONDS } satisfies Reach),
  );
}

export const knowsHistory = (store: Store, watched: Watched): boolean =>
  store.progress('settled') === reachFor(store, watched) &&
  store.db.value('SELECT 1 FROM unmatched LIMIT 1') === undefined;

function claimOf(
  mailId: string,
  { changeKey, links, messageId, time }: PatchPrint,
  commit: CommitPrint,
  match: Match,
): Claim {
  return {
    ...match,
    mailId,
    patch: { changeKey, links, messageId, time },
    commit: { id: commit.id, changeKey: commit.changeKey, time: commit.time },
  };
}

function compare(store: Store, { mail, id }: PatchRow, patch: PatchPrint, commit: CommitPrint): void {
  const match = matchOf(patch, commit);
  if (!match) return;
  store.db.run(
    'INSERT OR REPLACE INTO claims VALUES (?, ?, ?)',
    commit.id,
    mail,
    JSON.stringify(claimOf(id, patch, commit, match)),
  );
  store.noteProgress('settled', '');
}

function matchNewPatches(store: Store): void {
  const { db } = store;
  if (db.value('SELECT 1 FROM commits LIMIT 1') === undefined) return void db.run('DELETE FROM unmatched');
  const rows = db.column<number>(
    `DELETE FROM unmatched WHERE mail IN (SELECT mail FROM unmatched LIMIT ${PATCHES_AT_A_TIME}) RETURNING mail`,
  );
  for (const row of db.all<PatchRow>(
    `SELECT mail, id, print FROM patches WHERE mail IN ${LIST}`,
    listOf(rows),
  )) {
    const patch = db.parse<PatchPrint>(row.print);
    const near = db.column<string>(
      `SELECT print FROM commits WHERE row IN (SELECT row FROM commit_clues WHERE key IN ${LIST})`,
      listOf(patchClues(patch)),
    );
    for (const commit of near) compare(store, row, patch, db.parse(commit));
  }
}

function insertCommit(store: Store, commit: CommitPrint): void {
  const { db } = store;
  const row = db.value<number>(
    'INSERT OR IGNORE INTO commits (id, is_revert, print) VALUES (?, ?, ?) RETURNING row',
    ...[commit.id, Number(commit.reverts.length > 0), JSON.stringify(commit)],
  );
  if (row === undefined) return;
  const clues = listOf(commitClues(commit));
  db.run('INSERT INTO commit_clues SELECT value, ? FROM json_each(?)', row, clues);
  const near = db.all<PatchRow>(
    `SELECT mail, id, print FROM patches WHERE mail IN (SELECT mail FROM patch_clues WHERE key IN ${LIST})`,
    clues,
  );
  for (const patch of near) compare(store, patch, db.parse(patch.print), commit);
}

/** Whether an unpublished commit that matches the mail is only what the user made that mail from. */
export const isOrigin = ({ db, me }: Store, mailId: string, evidence: Evidence): boolean =>
  (evidence === 'patch-id' || evidence === 'likeness') &&
  me.includes(
    db.value<string>('SELECT sender FROM names JOIN placed USING (mail) WHERE name = ?', mailId) ?? '',
  );

function settle(store: Store, unpublished: Set<ObjectId>): void {
  const { db } = store;
  const claims = db
    .column<string>('SELECT claim FROM claims JOIN watched ON id = commit_id')
    .map((claim) => db.parse<Claim>(claim))
    .filter(
      ({ commit, mailId, evidence }) => !(unpublished.has(commit.id) && isOrigin(store, mailId, evidence)),
    );
  const records = db.all<{ id: string; patch: string; made: string }>(
    `SELECT patches.id, patches.print patch, commits.print made FROM (SELECT * FROM facts WHERE ${IS_RECORD}) record
     JOIN mails ON mails.id = record.mail JOIN patches ON patches.mail = mails.row
     JOIN watched ON watched.id = substr(name, ${RECORD.length + 1}) JOIN commits ON commits.id = watched.id`,
  );
  for (const { id, patch, made } of records)
    claims.push(claimOf(id, db.parse(patch), db.parse(made), { evidence: 'record', score: 0 }));
  const reverts = db.column<string>(
    'SELECT print FROM commits INDEXED BY reverts JOIN watched USING (id) WHERE is_revert',
  );
  const landings = settleLandings(
    claims,
    reverts.map((print) => db.parse<CommitPrint>(print)),
  );

  const before = new Map(
    db
      .all<{ id: string; landing: string }>('SELECT id, landing FROM landed')
      .map(({ id, landing }) => [id, landing]),
  );
  const changed = [...new Set([...before.keys(), ...landings.keys()])].filter(
    (id) => before.get(id) !== JSON.stringify(landings.get(id)),
  );
  for (const id of changed) {
    const landing = landings.get(id);
    if (landing)
      db.run('INSERT OR REPLACE INTO landed VALUES (?, ?, ?)', id, landing.commit, JSON.stringify(landing));
    else db.run('DELETE FROM landed WHERE id = ?', id);
  }
  refreshMarks(store, topicsWith(store, changed));
}

/** What the watched refs have gained and lost. Without `lost`, `gained` is all that they reach. */
async function movement(
  repository: Repository,
  from: Reach | undefined,
  to: Reach,
): Promise<{ gained: ObjectId[]; lost?: ObjectId[] }> {
  const only = (these: Reach, those: Reach): Promise<ObjectId[]> =>
    commitsSince(repository, [...these.tips, ...those.tips.map((tip) => `^${tip}`)], to.since);
  try {
    if (from?.since === to.since) {
      const [gained, lost] = await Promise.all([only(to, from), only(from, to)]);
      return { gained, lost };
    }
  } catch (error) {
    // An old tip may have been pruned.
    if (!(error instanceof Problem)) throw error;
  }
  return { gained: await commitsSince(repository, to.tips, to.since) };
}

export async function followHistory(
  store: Store,
  repository: Repository,
  watched: Watched,
  progress?: Progress,
): Promise<void> {
  const { db } = store;
  await followPulls(store, repository, watched);
  if (knowsHistory(store, watched)) return;
  while (db.value('SELECT 1 FROM unmatched LIMIT 1') !== undefined) {
    db.write(() => matchNewPatches(store));
    await yieldToEvents();
  }
  const [from, to] = [store.progress('reach'), reachFor(store, watched)];
  if (from === to && store.progress('settled') === to) return;
  const { gained, lost } =
    from === to
      ? { gained: [], lost: [] }
      : await movement(repository, from ? db.parse<Reach>(from) : undefined, db.parse<Reach>(to));
  const unread = db.column<string>(
    'SELECT value FROM json_each(?) WHERE value NOT IN (SELECT id FROM commits)',
    listOf(gained),
  );
  for (let start = 0; start < unread.length; start += COMMITS_AT_A_TIME) {
    const commits = await readCommitPrints(repository, unread.slice(start, start + COMMITS_AT_A_TIME));
    db.write(() => commits.forEach((commit) => insertCommit(store, commit)));
    progress?.(start + commits.length, unread.length);
  }
  const unpublished = await unpublishedCommits(repository, watched);
  const isDone = db.write(() => {
    // Another program has moved on from where we began.
    if (lost && store.progress('reach') !== from) return false;
    if (lost) db.run(`DELETE FROM watched WHERE id IN ${LIST}`, listOf(lost));
    else db.run('DELETE FROM watched');
    db.run('INSERT OR IGNORE INTO watched SELECT value FROM json_each(?)', listOf(gained));
    settle(store, unpublished);
    store.noteProgress('reach', to);
    store.noteProgress('settled', to);
    return true;
  });
  if (!isDone) await followHistory(store, repository, watched, progress);
}
