/** The user's work: one row for each fact, keyed by mail, so that no regrouping and no other writer can lose it. */
import type { Drafts } from '../../../shared/choice';
import { type Facts, draftOf, isDraftFact } from '../../../shared/facts';
import type { ObjectId } from '../objects/object';
import { LIST, listOf } from './database';
import { idNamed } from './mails';
import { refreshMarks, topicsWith } from './marks';
import type { Store } from './store';

export interface Fact {
  mail: string;
  name: string;
  /** JSON. */
  value: string;
  /** In milliseconds. */
  at: number;
}

export const RECORD = 'applied:';

const IS_TYPED = /^(comment:|reply$|thanks$)/;

export function putFact({ db }: Store, { mail, name, value, at }: Fact): void {
  db.run(
    'INSERT INTO facts VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value, at = excluded.at',
    mail,
    name,
    value,
    at,
  );
}

/** The mail, and those that were sent again with the same content. */
function copiesOf({ db }: Store, id: string): string[] {
  const copies = db.column<string>(
    `SELECT copy.id FROM names JOIN placed own USING (mail) JOIN placed copy ON copy.topic = own.topic AND copy.shown_as = own.shown_as
     WHERE name = ?`,
    id,
  );
  return copies.length > 0 ? copies : [id];
}

/** By mail. A fact that is `undefined` is forgotten. Those of a mail that is not here are kept for its return. */
export function saveFacts(store: Store, changes: Record<string, Facts>): void {
  store.change(() => {
    for (const [given, facts] of Object.entries(changes)) {
      const mail = idNamed(store, given) ?? given;
      const copies = copiesOf(store, mail);
      for (const [name, value] of Object.entries(facts)) {
        const outdated = copies.filter((copy) => value === undefined || copy !== mail);
        store.db.run(`DELETE FROM facts WHERE name = ? AND mail IN ${LIST}`, name, listOf(outdated));
        if (value !== undefined) putFact(store, { mail, name, value: JSON.stringify(value), at: Date.now() });
      }
    }
    const marked = Object.keys(changes).filter((id) => !Object.keys(changes[id] ?? {}).every(isDraftFact));
    refreshMarks(store, topicsWith(store, marked));
  });
}

export const hasFact = (store: Store, mail: string, name: string): boolean =>
  store.db.value(
    `SELECT 1 FROM facts WHERE name = ? AND mail IN ${LIST}`,
    name,
    listOf(copiesOf(store, idNamed(store, mail) ?? mail)),
  ) !== undefined;

export function draftsIn({ db }: Store, topic: number): Drafts {
  const byMail: Record<string, Facts> = {};
  const rows = db.all<Fact>(
    'SELECT shown_as mail, name, value FROM placed JOIN facts ON facts.mail = placed.id WHERE topic = ? ORDER BY facts.rowid',
    topic,
  );
  for (const { mail, name, value } of rows)
    if (isDraftFact(name)) (byMail[mail] ??= {})[name] = db.parse(value);
  return Object.fromEntries(Object.entries(byMail).map(([mail, facts]) => [mail, draftOf(facts)]));
}

/** Changes when a series gains or loses mail, or the user comments on it or settles a comment. */
export const commentsStamp = ({ db }: Store, name: string): string =>
  db.value<string>(
    `SELECT count(*) || ' ' || total(member.mail) || ' ' || total(at) FROM names JOIN placed named USING (mail) JOIN placed member USING (topic)
     LEFT JOIN facts ON facts.mail = member.id AND (facts.name GLOB 'comment:*' OR facts.name GLOB 'settled:*') WHERE names.name = ?`,
    name,
  ) ?? '';

/** Takes in a fact from elsewhere. The newer of two counts, but no typed text is dropped. Call it in a transaction. */
export function mergeFact(store: Store, fact: Fact): void {
  const { db } = store;
  const own = db.get<Fact>('SELECT * FROM facts WHERE mail = ? AND name = ?', fact.mail, fact.name);
  if (fact.name.startsWith(RECORD)) store.noteProgress('settled', '');
  if (!own) return putFact(store, fact);
  const [older, newer] = own.at > fact.at ? [fact, own] : [own, fact];
  const [old, text] = [db.parse<unknown>(older.value), db.parse<unknown>(newer.value)];
  putFact(store, newer);
  if (typeof old !== 'string' || typeof text !== 'string' || text.includes(old)) return;
  if (IS_TYPED.test(fact.name))
    putFact(store, { ...newer, value: JSON.stringify(old.includes(text) ? old : `${old}\n\n${text}`) });
  else if (fact.name === 'message')
    mergeFact(store, {
      ...older,
      name: 'comment:message:1',
      value: JSON.stringify(`Your earlier wording of this message:\n\n${old}`),
    });
}

/** A commit that we made from a mail. */
export interface Made {
  mailId: string;
  commit: ObjectId;
  time: number;
}

export function recordApplied(store: Store, made: Made[]): void {
  const isKnown = ({ mailId, commit }: Made): boolean =>
    store.db.value('SELECT 1 FROM facts WHERE mail = ? AND name = ?', mailId, RECORD + commit) !== undefined;
  const fresh = made.filter((each) => !isKnown(each));
  if (fresh.length === 0) return;
  store.change(() => {
    for (const { mailId, commit, time } of fresh)
      mergeFact(store, { mail: mailId, name: RECORD + commit, value: String(time), at: Date.now() });
  });
}
