/** Archiving, snoozing, labelling and marking as read. Each puts a fact on every mail that the topic has now. */
import type { Triage } from '../../../shared/api/queue';
import { LIST, listOf } from './database';
import { type Fact, putFact } from './facts';
import { LABEL, refreshMarks, topicsWith } from './marks';
import type { Store } from './store';

/** What a triage replaced. */
export interface Before {
  mails: string[];
  names: string[];
  facts: Fact[];
}

/** A fact that is `false` is removed. */
function factsFor(triage: Triage): Record<string, boolean | number> {
  switch (triage.action) {
    case 'archive':
      return { archived: triage.on, snoozed: false };
    case 'snooze':
      return triage.until ? { snoozed: triage.until, archived: false } : { snoozed: false };
    case 'label':
      return { [LABEL + triage.label]: triage.on };
    case 'read':
      return { read: triage.on };
  }
}

const THOSE = `mail IN ${LIST} AND name IN ${LIST}`;

function replaceFacts(store: Store, { mails, names }: Before, facts: Iterable<Fact>): void {
  store.db.run(`DELETE FROM facts WHERE ${THOSE}`, listOf(mails), listOf(names));
  for (const fact of facts) putFact(store, fact);
  refreshMarks(store, topicsWith(store, mails));
}

export function triageTopics(store: Store, topicIds: string[], triage: Triage): Before {
  const { db } = store;
  const wanted = factsFor(triage);
  const names = Object.keys(wanted);
  return store.change(() => {
    const mails = db.column<string>(
      `SELECT id FROM placed WHERE topic IN ${LIST}`,
      listOf(topicsWith(store, topicIds)),
    );
    const before = {
      mails,
      names,
      facts: db.all<Fact>(`SELECT * FROM facts WHERE ${THOSE}`, listOf(mails), listOf(names)),
    };
    const at = Date.now();
    const facts = names
      .filter((name) => wanted[name])
      .flatMap((name) => mails.map((mail) => ({ mail, name, value: JSON.stringify(wanted[name]), at })));
    replaceFacts(store, before, facts);
    return before;
  });
}

export const undoTriage = (store: Store, before: Before): void =>
  store.change(() => replaceFacts(store, before, before.facts));

export function labelsOf(store: Store, topicIds: string[]): { all: string[]; common: string[] } {
  const topics = topicsWith(store, topicIds);
  const labels = store.db.all<{ label: string; among: number }>(
    `SELECT value label, sum(row IN ${LIST}) among FROM topics, json_each(labels) WHERE labels != '[]' GROUP BY value ORDER BY value`,
    listOf(topics),
  );
  return {
    all: labels.map(({ label }) => label),
    common: labels.filter(({ among }) => among === topics.length).map(({ label }) => label),
  };
}

const SEARCH = 'search:';

export const savedSearches = ({ db }: Store): string[] =>
  db
    .column<string>(`SELECT name FROM settings WHERE name GLOB '${SEARCH}*' ORDER BY rowid`)
    .map((name) => name.slice(SEARCH.length));

export const saveSearch = (store: Store, query: string, isSaved: boolean): void =>
  store.change(() => store.set(SEARCH + query, isSaved || undefined));
