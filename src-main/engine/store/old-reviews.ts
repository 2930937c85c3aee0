/** Takes in `reviews/*.json`, in which version 1 kept each opened series. The files stay as they are. */
import { createHash } from 'node:crypto';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { factsOf } from '../../../shared/facts';
import { unlessMissing } from '../files';
import { letterId } from '../mail/letter';
import { type Problem, asProblem } from '../problem';
import { mergeFact } from './facts';
import { idNamed, insertMails, toStore, unknownAmong } from './mails';
import { refreshMarks, topicsWith } from './marks';
import type { OldReview } from './old-review-format';
import { rowsOf } from './rows';
import type { Store } from './store';

/** By which a file is known again, so that what the user has since removed or changed does not come back. */
interface Seen {
  stamp: string;
  digest: string;
}

function takeIn(store: Store, { letters, drafts, archived }: OldReview, at: number): void {
  const stored = letters.map((letter) =>
    toStore({ ...letter, original: letter.original ?? letter.raw, batch: at }, Math.floor(at / 1000)),
  );
  insertMails(store, stored, rowsOf(unknownAmong(store, stored)));
  const ids = stored.map(({ letter }) => letterId(letter));
  const merge = (id: string, facts: Record<string, unknown>): void => {
    const mail = idNamed(store, id) ?? id;
    for (const [name, value] of Object.entries(facts))
      mergeFact(store, { mail, name, value: JSON.stringify(value), at });
  };
  // Only series that had been opened were saved.
  for (const id of ids) merge(id, archived ? { read: true, archived } : { read: true });
  for (const [id, draft] of Object.entries(drafts)) merge(id, factsOf(draft));
  refreshMarks(store, topicsWith(store, ids));
}

/** In one transaction. Gives the problems of files that cannot be read; those are tried again next time. */
export async function migrateReviews(store: Store, folder: string): Promise<Problem[]> {
  const seenOf = (name: string): Seen | undefined => store.setting<Seen>(`migrated:${name}`);
  const files = (unlessMissing(() => readdirSync(folder)) ?? [])
    .filter((name) => name.endsWith('.json'))
    .sort()
    .flatMap((name) => {
      const stat = unlessMissing(() => statSync(join(folder, name)));
      const stamp = `${stat?.size} ${stat?.mtimeMs}`;
      return stat && seenOf(name)?.stamp !== stamp ? [{ name, stamp, at: Math.floor(stat.mtimeMs) }] : [];
    });
  if (files.length === 0) return [];
  // Its schema library is slow to load, and is needed once.
  const { readOldReview } = await import('./old-review-format');
  const problems: Problem[] = [];
  store.change(() => {
    for (const [index, { name, stamp, at }] of files.entries()) {
      let read: { digest: string; review: OldReview | undefined };
      try {
        const digest = createHash('sha1')
          .update(readFileSync(join(folder, name)))
          .digest('hex');
        read = {
          digest,
          review: seenOf(name)?.digest === digest ? undefined : readOldReview(join(folder, name)),
        };
      } catch (error) {
        problems.push(asProblem(error));
        continue;
      }
      // Each file is a batch of its own, even if two were written at one time.
      if (read.review) takeIn(store, read.review, at + index);
      store.set(`migrated:${name}`, { stamp, digest: read.digest } satisfies Seen);
    }
  });
  return problems;
}
