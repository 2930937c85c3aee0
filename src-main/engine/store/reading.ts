/** One topic, or one mail, read back from the store. */
import type { Landing } from '../../../shared/queue';
import { fromText } from '../bytes';
import type { Repository } from '../git/repository';
import { type SoughtPatch, searchLandings } from '../landed/search';
import { type Watched, unpublishedCommits } from '../landed/watched';
import type { ObjectId } from '../objects/object';
import { Problem } from '../problem';
import type { PatchPrint } from '../queue/likeness';
import type { Layout, VersionLayout } from '../queue/topics';
import { type SeriesVersion, describeVersion } from '../series/group';
import { type MailSummary, summarise } from '../series/summary';
import { RECORD } from './facts';
import { entriesAt } from './grouping';
import { isOrigin, knowsHistory } from './history';
import { readStoredLetter, rowNamed } from './mails';
import { landingsAmong, placedIn } from './marks';
import { IS_RECORD } from './schema';
import type { Store } from './store';

export interface StoredTopic extends Layout {
  row: number;
  id: string;
  archived: boolean;
}

export function gone(what: string): never {
  throw new Problem('state', `that ${what} is no longer in the queue`);
}

/** `name` is the topic's ID, or that of any of its mails. */
export function findTopic({ db }: Store, name: string): StoredTopic | undefined {
  const found = db.get<{ row: number; id: string; archived: number; layout: string }>(
    `SELECT row, topics.id, is_archived archived, layout FROM names JOIN placed USING (mail) JOIN layouts USING (topic) JOIN topics ON row = topic WHERE name = ?`,
    name,
  );
  return (
    found && {
      row: found.row,
      id: found.id,
      archived: found.archived === 1,
      ...db.parse<Layout>(found.layout),
    }
  );
}

/** The ID under which a mail, or a copy of it, is shown. */
export const shownId = ({ db }: Store, name: string): string | undefined =>
  db.value<string>('SELECT shown_as FROM names JOIN placed USING (mail) WHERE name = ?', name);

export function readMail(store: Store, id: string, index = 0): MailSummary {
  const row = rowNamed(store, id) ?? gone('mail');
  const summary = summarise((readStoredLetter(store, row) ?? gone('mail')).letter, index);
  // The entry knows who is behind a list's address.
  return { ...summary, sender: entriesAt(store, [row])[0]?.sender ?? summary.sender };
}

export const readVersion = (store: Store, layout: VersionLayout): SeriesVersion =>
  versionFrom(layout, (id, index) => readMail(store, id, index));

export function versionFrom(
  { version, total, title, members }: VersionLayout,
  mailOf: (id: string, index: number) => MailSummary,
): SeriesVersion {
  const read = members.map((member) => ({ ...member, mail: mailOf(member.id, 0) }));
  const described = describeVersion(
    {
      ...{ version, total },
      mails: new Map(read.map(({ number, mail }) => [number, mail])),
      inherited: new Map(
        read.flatMap(({ number, fromVersion }) => (fromVersion ? [[number, fromVersion]] : [])),
      ),
    },
    new Map(read.map(({ mail, replies }) => [mail, replies.map(mailOf)])),
  );
  return { ...described, title: fromText(title) };
}

/** Those of `ids` that are replies to an earlier version, and were written before the newest. */
export function overtakenAmong(store: Store, { versions }: Layout, ids: string[]): string[] {
  const repliesTo = (some: VersionLayout[]): Set<string> =>
    new Set(some.flatMap(({ members }) => members.flatMap(({ replies }) => replies)));
  const [earlier, current] = [repliesTo(versions.slice(0, -1)), repliesTo(versions.slice(-1))];
  const rows = ids
    .filter((id) => earlier.has(id) && !current.has(id))
    .flatMap((id) => rowNamed(store, id) ?? []);
  return entriesAt(store, rows)
    .filter(({ time }) => time <= (versions.at(-1)?.time ?? 0))
    .map(({ id }) => id);
}

export const storedLandings = (store: Store, topic: number): Map<string, Landing> =>
  landingsAmong(store, placedIn(store, topic));

/** Does not wait for the store to read a long history. */
export async function landingsOf(
  store: Store,
  repository: Repository,
  watched: Watched,
  topic: number,
): Promise<Map<string, Landing>> {
  const { db } = store;
  if (knowsHistory(store, watched)) return storedLandings(store, topic);
  const patches = db
    .all<{ id: string; print: string }>(
      'SELECT patches.id, print FROM placed JOIN patches USING (mail) WHERE topic = ?',
      topic,
    )
    .map(({ id, print }): SoughtPatch => {
      const records = db.all<{ name: string; value: string }>(
        `SELECT name, value FROM facts WHERE mail = ? AND ${IS_RECORD}`,
        id,
      );
      return {
        mailId: id,
        print: db.parse<PatchPrint>(print),
        records: new Map(records.map(({ name, value }) => [name.slice(RECORD.length), Number(value)])),
      };
    });
  const mails = placedIn(store, topic);
  const found = await searchLandings(repository, watched.tips, patches);
  const own = [...found].filter(([id, { evidence }]) => isOrigin(store, id, evidence));
  const unpublished = own.length > 0 ? await unpublishedCommits(repository, watched) : undefined;
  for (const [id, { commit }] of own) if (unpublished?.has(commit)) found.delete(id);
  return landingsAmong(
    store,
    mails.map((mail) => ({
      ...mail,
      landing: found.has(mail.id) ? JSON.stringify(found.get(mail.id)) : null,
    })),
  );
}

/** For each of those commits that came from a stored patch, that patch's ID. */
export function patchesBehind({ db }: Store, commits: ObjectId[]): Record<ObjectId, string> {
  const rows = db.all<{ made: string; id: string }>(
    `SELECT commit_id made, shown_as id FROM landed JOIN names ON name = landed.id JOIN placed USING (mail)
     WHERE commit_id IN (SELECT value FROM json_each(?)) ORDER BY is_current`,
    JSON.stringify(commits),
  );
  return Object.fromEntries(rows.map(({ made, id }) => [made, id]));
}
