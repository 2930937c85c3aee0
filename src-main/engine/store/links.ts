/** Series that the user has joined or split by hand. Each decision is a fact of a version's first mail. */
import type { Links } from '../series/versions';
import { LIST, listOf } from './database';
import { IS_LINK } from './schema';
import type { Store } from './store';

export const [SPLIT, JOIN] = ['link:split', 'link:join:'];

/** There are few, so all are read. */
export function linksIn({ db }: Store): Links {
  const facts = db.all<{ mail: string; name: string }>(`SELECT mail, name FROM facts WHERE ${IS_LINK}`);
  return {
    splits: facts.filter(({ name }) => name === SPLIT).map(({ mail }) => mail),
    joins: facts
      .filter(({ name }) => name.startsWith(JOIN))
      .map(({ mail, name }) => [mail, name.slice(JOIN.length)]),
  };
}

/** The rows of the mails that one of `ids` is joined with. */
export function joinedWith({ db }: Store, { joins }: Links, ids: string[]): number[] {
  const others = joins.filter((pair) => pair.some((id) => ids.includes(id))).flat();
  return others.length === 0
    ? []
    : db.column<number>(`SELECT mail FROM names WHERE name IN ${LIST}`, listOf(others));
}
