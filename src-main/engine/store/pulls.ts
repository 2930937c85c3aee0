/** A pull request has landed when a watched ref reaches the commit that it names. */
import { listRevisions } from '../git/log';
import type { Repository } from '../git/repository';
import type { Watched } from '../landed/watched';
import { digestOf } from '../queue/diff-print';
import { listOf } from './database';
import type { Store } from './store';

export async function followPulls(store: Store, { git }: Repository, { tips }: Watched): Promise<void> {
  const { db } = store;
  const named = db.column<string>('SELECT DISTINCT pull FROM topics WHERE pull NOT NULL ORDER BY pull');
  const stamp = digestOf(JSON.stringify([named, tips]));
  if (named.length === 0 || store.progress('pulls') === stamp) return;
  const kinds = await git.offline.line(['cat-file', '--batch-check=%(objecttype) %(objectname)'], {
    input: `${named.join('\n')}\n`,
  });
  const known: string[] = kinds.match(/(?<=^commit )\w+/gm) ?? [];
  const beyond = new Set(
    known.length > 0 ? await listRevisions(git.offline, [], [...known, ...tips.map((tip) => `^${tip}`)]) : [],
  );
  db.write(() => {
    db.run('DELETE FROM pulled');
    db.run(
      'INSERT INTO pulled SELECT value FROM json_each(?)',
      listOf(known.filter((id) => !beyond.has(id))),
    );
    store.noteProgress('pulls', stamp);
  });
}
