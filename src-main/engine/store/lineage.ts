/** The versions of the checked-out branch's series that the user has sent before. */
import type { Repository } from '../git/repository';
import { readCommitPrints } from '../landed/commits';
import type { ObjectId } from '../objects/object';
import { commitClues } from '../queue/likeness';
import type { SeriesVersion } from '../series/group';
import { LIST, listOf } from './database';
import { findTopic, readVersion } from './reading';
import type { Store } from './store';

/** The Message-IDs with which the branch's versions have begun, the newest first. */
const settingOf = (ref: string): string => `sent:${ref}`;

export function noteSending(store: Store, ref: string, messageId: string): void {
  store.set(settingOf(ref), [messageId, ...(store.setting<string[]>(settingOf(ref)) ?? [])]);
}

/** Oldest first. A series that was sent from elsewhere is known by its likeness to `commits`. */
export async function sentBefore(
  store: Store,
  repository: Repository,
  ref: string,
  commits: ObjectId[],
  version: number,
): Promise<SeriesVersion[]> {
  const { db } = store;
  if (version <= 1) return [];
  const noted = (store.setting<string[]>(settingOf(ref)) ?? []).flatMap(
    (id) => db.value<string>('SELECT id FROM placed WHERE message_id = ?', id) ?? [],
  );
  const name =
    noted[0] ??
    db.value<string>(
      `SELECT topics.id FROM patch_clues JOIN placed USING (mail) JOIN topics ON row = topic WHERE is_mine AND key IN ${LIST}
       GROUP BY row ORDER BY count(DISTINCT key) DESC, last DESC`,
      listOf((await readCommitPrints(repository, commits)).flatMap(commitClues)),
    );
  const layouts = (name && findTopic(store, name)?.versions) || [];
  return layouts.filter((layout) => layout.version < version).map((layout) => readVersion(store, layout));
}
