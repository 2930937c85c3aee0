import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { draftsSchema } from '../../../shared/choice';
import type { ProblemView } from '../../../shared/problem';
import { type Share, removeIfPresent, unlessMissing } from '../../engine/files';
import type { SeriesVersion } from '../../engine/series/group';
import { readStored, writeStored } from '../../engine/stored';
import { collecting } from '../common/problems';
import { storedFormat } from '../common/stored-format';
import { type Queue, mailsOf, seriesIdOf } from './queue';

const letterSchema = z.object({
  raw: z.string(),
  /** Left out where it equals `raw`. */
  original: z.string().optional(),
  source: z.string(),
  notes: z.array(z.string()),
  exactMessage: z.string().optional(),
  carrierId: z.string().optional(),
  bare: z.boolean().optional(),
});
const REVIEW_FORMAT = storedFormat(
  1,
  z.object({ archived: z.boolean(), drafts: draftsSchema, letters: z.array(letterSchema) }),
);

/** A folder with one file for each series that has been opened: its mails and the drafts on them. */
export class SavedReviews {
  /** The files that we have read or written. Any other is damaged, newer or another window's, and is never touched. */
  private readonly mailIdsIn = new Map<string, Set<string>>();

  constructor(
    private readonly folder: string,
    private readonly share?: Share,
  ) {}

  loadInto(queue: Queue): ProblemView[] {
    const problems: ProblemView[] = [];
    for (const name of this.fileNames()) {
      const review = collecting(problems, () => readStored(join(this.folder, name), REVIEW_FORMAT));
      if (!review) continue;
      const ids = queue.add(
        review.letters.map((letter) => ({ ...letter, original: letter.original ?? letter.raw })),
      );
      this.mailIdsIn.set(name, new Set(ids));
      queue.drafts = { ...review.drafts, ...queue.drafts };
      if (review.archived) for (const id of ids) queue.archived.add(id);
    }
    return problems;
  }

  has(versions: SeriesVersion[]): boolean {
    return this.filesOf(versions).length > 0;
  }

  save(versions: SeriesVersion[], queue: Queue): void {
    const mails = mailsOf(versions).sort((first, second) => first.index - second.index);
    const [name = this.unusedName(seriesIdOf(versions)), ...merged] = this.filesOf(versions);
    writeStored(
      join(this.folder, name),
      REVIEW_FORMAT,
      {
        archived: mails.every(({ id }) => queue.archived.has(id)),
        drafts: Object.fromEntries(
          mails.flatMap(({ id }) => (queue.drafts[id] ? [[id, queue.drafts[id]]] : [])),
        ),
        letters: mails.map(({ letter: { raw, original, source, notes, exactMessage, carrierId, bare } }) => ({
          ...{ raw, source, notes, exactMessage, carrierId, bare },
          original: original === raw ? undefined : original,
        })),
      },
      { share: this.share },
    );
    const sharers = this.mailIdsIn.get(name);
    this.mailIdsIn.set(name, new Set(mails.map(({ id }) => id)));
    for (const other of merged) this.removeFile(other);
    // New mail can split what was saved as one series. The other half then needs a file of its own.
    for (const id of sharers ?? []) {
      const orphan = this.mailIdsIn.get(name)?.has(id) ? undefined : queue.seriesWith(id);
      if (orphan && !this.has(orphan)) this.save(orphan, queue);
    }
  }

  remove(versions: SeriesVersion[]): void {
    for (const name of this.filesOf(versions)) this.removeFile(name);
  }

  private removeFile(name: string): void {
    removeIfPresent(join(this.folder, name));
    this.mailIdsIn.delete(name);
  }

  private filesOf(versions: SeriesVersion[]): string[] {
    const mails = mailsOf(versions);
    return [...this.mailIdsIn].filter(([, ids]) => mails.some(({ id }) => ids.has(id))).map(([name]) => name);
  }

  private fileNames(): string[] {
    return (unlessMissing(() => readdirSync(this.folder)) ?? []).filter((name) => name.endsWith('.json'));
  }

  private unusedName(seriesId: string): string {
    const taken = new Set(this.fileNames());
    let name = `${seriesId}.json`;
    for (let copy = 2; taken.has(name); copy++) name = `${seriesId}-${copy}.json`;
    return name;
  }
}
