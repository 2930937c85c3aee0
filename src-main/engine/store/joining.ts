import type { Facts } from '../../../shared/facts';
import { Problem } from '../problem';
import { LIST, listOf } from './database';
import { saveFacts } from './facts';
import { JOIN, SPLIT } from './links';
import { findTopic, gone } from './reading';
import { IS_LINK } from './schema';
import type { Store } from './store';

/** Call `catchUp` afterwards. */
function saveLinks(store: Store, facts: Record<string, Facts>, replacedIn?: number): void {
  const { db } = store;
  store.change(() => {
    if (replacedIn !== undefined)
      db.run(
        `DELETE FROM facts WHERE ${IS_LINK} AND mail IN (SELECT id FROM placed WHERE topic = ?)`,
        replacedIn,
      );
    saveFacts(store, facts);
    db.run(
      `INSERT OR IGNORE INTO ungrouped SELECT mail FROM names WHERE name IN ${LIST}`,
      listOf(Object.keys(facts)),
    );
  });
}

export function joinSeries(store: Store, names: string[]): void {
  const ids = names.map((name) => (findTopic(store, name) ?? gone('series')).versions[0]?.id);
  const [first, ...others] = new Set(ids);
  if (!first || others.length === 0 || others.includes(undefined))
    throw new Problem('usage', 'only two or more series of patches can be joined');
  saveLinks(store, { [first]: Object.fromEntries(others.map((id) => [JOIN + id, true])) });
}

/** That version and the later ones become a series of their own. */
export function splitSeries(store: Store, versionId: string): void {
  const { row, versions } = findTopic(store, versionId) ?? gone('series');
  const cut = versions.findIndex(({ id }) => id === versionId);
  if (cut < 1) throw new Problem('usage', 'a series can be split only before one of its later versions');
  // Each version is cut loose and joined anew, since those that belong together need not be neighbours by their mail.
  const factsAt = (index: number): Facts => ({
    [SPLIT]: true,
    ...(index > 0 && index !== cut && { [`${JOIN}${versions[index - 1]?.id}`]: true }),
  });
  saveLinks(store, Object.fromEntries(versions.map(({ id }, index) => [id, factsAt(index)])), row);
}
