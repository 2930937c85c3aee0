/** Which series the user has applied, and not yet thanked for. */
import { describeCommits } from '../git/log';
import type { Repository } from '../git/repository';
import { groupBy } from '../queue/landings';
import { LIST, listOf } from './database';
import { momentIn } from './desk';
import { horizonOf } from './listing';
import { findTopic } from './reading';
import type { Store } from './store';

/** A fact of a patch. */
export const THANKED = 'thanked';

const DAY = 86_400;
// Thanks that the user wrote elsewhere are known by their words.
const THANKING_WORDS = '(applied OR queued OR merged OR pushed OR picked) AND (thanks OR thank)';

/** The IDs of their newest versions, the latest first. Thanks go stale as a series does, so an archive brings no flood of them. */
export async function thanksDue(store: Store, { git, config }: Repository): Promise<string[]> {
  const me = listOf(store.me);
  const hasFact = (mail: string): string =>
    `EXISTS (SELECT 1 FROM facts WHERE facts.mail = ${mail}.id AND name = '${THANKED}')`;
  const unthanked = store.db.all<{ topic: string; made: string }>(
    `SELECT topics.id topic, commit_id made FROM topics JOIN placed own ON own.topic = row JOIN landed ON landed.id = own.id
     WHERE topics.landed > 0 AND is_current AND NOT is_mine AND NOT is_archived AND landing ->> 'revertedBy' IS NULL
       AND NOT EXISTS (SELECT 1 FROM placed copy WHERE copy.topic = row AND copy.shown_as = own.shown_as AND ${hasFact('copy')})
       AND (row NOT IN (SELECT topic FROM words JOIN placed ON mail = words.rowid WHERE words MATCH ? AND is_reply AND sender IN ${LIST})
         OR EXISTS (SELECT 1 FROM placed other WHERE other.topic = row AND ${hasFact('other')}))
     ORDER BY last DESC`,
    THANKING_WORDS,
    me,
  );
  const commits = [...new Set(unthanked.map(({ made }) => made))];
  const moment = momentIn(config, undefined);
  const since = horizonOf(store, moment) - moment.staleDays * DAY;
  const committers = await describeCommits(git.offline, commits, ['--format=%ct %ce']);
  const own = new Set(
    commits.filter((_, index) => {
      const [time, email = ''] = committers[index]?.toLowerCase().split(' ') ?? [];
      return Number(time) >= since && store.me.includes(email);
    }),
  );
  const topics = groupBy(
    unthanked.filter(({ made }) => own.has(made)),
    ({ topic }) => topic,
  );
  return [...topics.keys()].flatMap((id) => findTopic(store, id)?.versions.at(-1)?.id ?? []);
}

const lastCounts = new WeakMap<Repository, { store: Store; stamp: string; count: number }>();

/** The Queue asks after each forecast, and the search through all replies would hold up its rows. */
export async function countThanksDue(store: Store, repository: Repository): Promise<number> {
  // What has landed changes without a new revision.
  const landed = store.db.get(
    'SELECT count(*), total(length(landing)), (SELECT total(landed) FROM topics) FROM landed',
  );
  const [stamp, last] = [JSON.stringify([store.revision, landed]), lastCounts.get(repository)];
  if (last?.store === store && last.stamp === stamp) return last.count;
  const { length: count } = await thanksDue(store, repository);
  lastCounts.set(repository, { store, stamp, count });
  return count;
}
