/** Sums up, in each topic's row, what the user has done with its mails and which of them have landed. */
import type { Landing } from '../../../shared/queue';
import { groupBy } from '../queue/landings';
import { LIST, listOf } from './database';
import type { Store } from './store';

export const LABEL = 'label:';

interface PlacedMail {
  id: string;
  shownAs: string;
  sender: string;
  isReply: number;
  isNews: number;
  isCurrent: number;
  landing: string | null;
}

export function placedIn({ db }: Store, topic: number): PlacedMail[] {
  return db.all<PlacedMail>(
    `SELECT placed.id, shown_as shownAs, sender, is_reply isReply, is_news isNews, is_current isCurrent, landing
     FROM placed LEFT JOIN landed ON landed.id = placed.id WHERE topic = ? ORDER BY placed.id`,
    topic,
  );
}

function marksIn({ db }: Store, topic: number): Map<string, { mail: string; value: string }[]> {
  const facts = db.all<{ name: string; mail: string; value: string }>(
    `SELECT name, facts.mail, value FROM placed JOIN facts ON facts.mail = placed.id
     WHERE topic = ? AND (name IN ('read', 'archived', 'snoozed') OR name GLOB '${LABEL}*')`,
    topic,
  );
  return groupBy(facts, ({ name }) => name);
}

function unreadAmong({ me }: Store, mails: PlacedMail[], read: { mail: string }[] = []): PlacedMail[] {
  const readIds = new Set(read.map(({ mail }) => mail));
  const seen = new Set(mails.filter(({ id }) => readIds.has(id)).map(({ shownAs }) => shownAs));
  return mails.filter(({ id, shownAs, sender }) => id === shownAs && !seen.has(id) && !me.includes(sender));
}

export const unreadIn = (store: Store, topic: number): string[] =>
  unreadAmong(store, placedIn(store, topic), marksIn(store, topic).get('read')).map(({ id }) => id);

/** By the ID that each mail is shown as. Of a patch that was sent twice, the copy that is not reverted counts. */
export function landingsAmong({ db }: Store, mails: PlacedMail[]): Map<string, Landing> {
  const landings = new Map<string, Landing>();
  for (const { shownAs, landing } of mails)
    if (landing && (!landings.has(shownAs) || landings.get(shownAs)?.revertedBy))
      landings.set(shownAs, db.parse(landing));
  return landings;
}

/** Call it in the transaction that changed them. */
export function refreshMarks(store: Store, topics: Iterable<number>): void {
  for (const topic of topics) {
    const [mails, marks] = [placedIn(store, topic), marksIn(store, topic)];
    // Each mail that was there got the mark, so one without it is really new.
    const isOnAll = (name: string): boolean => {
      const marked = new Set(marks.get(name)?.map(({ mail }) => mail));
      return mails.every(({ id, isNews }) => !isNews || marked.has(id));
    };
    const snoozes = isOnAll('snoozed') ? (marks.get('snoozed') ?? []).map(({ value }) => Number(value)) : [];
    const labels = [...marks.keys()]
      .filter((name) => name.startsWith(LABEL))
      .map((name) => name.slice(LABEL.length));
    const unread = unreadAmong(store, mails, marks.get('read'));
    const landings = [
      ...landingsAmong(
        store,
        mails.filter(({ isCurrent }) => isCurrent),
      ).values(),
    ];
    store.db.run(
      `UPDATE topics SET is_mine = email IN ${LIST}, is_archived = ?, snoozed_until = ?, labels = ?, unread = ?,
         unread_replies = ?, landed = ?, changed = ?, reverted = ? WHERE row = ?`,
      ...[
        listOf(store.me),
        Number(isOnAll('archived')),
        snoozes.sort((first, second) => first - second)[0] ?? 0,
        listOf(labels.sort()),
      ],
      ...[unread.length, unread.filter(({ isReply }) => isReply).length, landings.length],
      ...[
        landings.filter(({ changed }) => changed).length,
        landings.filter(({ revertedBy }) => revertedBy).length,
        topic,
      ],
    );
  }
}

export const topicsWith = ({ db }: Store, names: Iterable<string>): number[] =>
  db.column<number>(
    `SELECT DISTINCT topic FROM names JOIN placed USING (mail) WHERE name IN ${LIST}`,
    listOf(names),
  );

/** The user's own mail is never unread, and their series are theirs. */
export function noteWhoIAm(store: Store, addresses: string[]): void {
  const { db } = store;
  store.me = [...new Set(addresses.map((address) => address.toLowerCase()))].sort();
  if (store.progress('me') === listOf(store.me)) return;
  db.write(() => {
    const concerned = listOf([...store.me, ...db.parse<string[]>(store.progress('me') ?? '[]')]);
    refreshMarks(
      store,
      db.column<number>(`SELECT DISTINCT topic FROM placed WHERE sender IN ${LIST}`, concerned),
    );
    store.noteProgress('settled', '');
    store.noteProgress('me', listOf(store.me));
  });
}
