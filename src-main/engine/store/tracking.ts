/** What a Patchwork says of stored patches, by their Message-IDs. */
import type { Landing } from '../../../shared/queue';
import type { PatchworkNote } from '../../../shared/sources';
import type { Repository } from '../git/repository';
import { readWatched } from '../landed/watched';
import type { Tracking } from '../sources/patchwork';
import { followHistory } from './history';
import type { Store } from './store';

export function trackingFor(store: Store, repository: Repository, source: string): Tracking {
  const { db } = store;
  const stored = (messageId: string): string | undefined =>
    db.value<string>('SELECT note FROM tracked WHERE message_id = ? AND source = ?', messageId, source);
  return {
    hasMail: (messageId) => db.value('SELECT 1 FROM placed WHERE message_id = ?', messageId) !== undefined,
    noteOf: (messageId) => db.parse<PatchworkNote | null>(stored(messageId) ?? 'null') ?? undefined,
    note(messageId, note) {
      const json = JSON.stringify(note);
      if (json === stored(messageId)) return;
      const write = (): number =>
        db.run('INSERT OR REPLACE INTO tracked VALUES (?, ?, ?)', messageId, source, json);
      db.lightly(() => store.change(write));
    },
    async landed() {
      await followHistory(store, repository, await readWatched(repository));
      const rows = db.all<{ messageId: string; note: string; landing: string }>(
        `SELECT message_id messageId, note, landing FROM tracked JOIN placed USING (message_id) JOIN landed USING (id)
         WHERE source = ? AND is_current GROUP BY message_id`,
        source,
      );
      return rows.flatMap(({ messageId, note, landing }) => {
        const { commit, revertedBy } = db.parse<Landing>(landing);
        return revertedBy ? [] : { messageId, commit, note: db.parse<PatchworkNote>(note) };
      });
    },
  };
}
