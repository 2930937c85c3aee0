import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Added } from '../../../shared/queue';
import type { Letter } from '../mail/letter';
import { LIST, listOf } from './database';
import { type Progress, catchUp, mending, regroupNow } from './grouping';
import { insertMails, toStore, unknownAmong } from './mails';
import { RowMaker } from './row-maker';
import { type MailRows, type StoredLetter, rowsOf } from './rows';
import type { Store } from './store';

export interface Addition extends Added {
  /** The series and the discussions that the mail is in, new or not. */
  seriesIds: string[];
  discussionIds: string[];
}

interface Piece {
  letters: StoredLetter[];
  rows: Promise<MailRows[]>;
}

const BYTES_WORTH_A_THREAD = 2 * 2 ** 20;
const PIECES_IN_A_TRANSACTION = 4;
const PIECES_AHEAD = 6;

/** Mail that is added together, piece by piece. Each transaction leaves the store sound. */
export class Adding {
  private readonly added = Math.floor(Date.now() / 1000);
  private readonly batch = Date.now() * 1000 + Math.floor(Math.random() * 1000);
  private readonly pieces: Piece[] = [];
  private maker: RowMaker | undefined;
  private bytes = 0;
  /** The rows of the mails that were new. */
  readonly fresh: number[] = [];
  private readonly known: number[] = [];

  /** With `isInteractive`, the work is done in smaller steps, between which requests are answered. */
  constructor(
    private readonly store: Store,
    private readonly options: { isInteractive?: boolean } = {},
  ) {}

  async add(given: Letter[]): Promise<void> {
    const letters = this.stamped(given);
    const unknown = unknownAmong(this.store, letters);
    if (this.bytes > BYTES_WORTH_A_THREAD) this.maker ??= new RowMaker();
    this.bytes += unknown.reduce((sum, { letter }) => sum + letter.raw.length, 0);
    const rows = this.maker?.make(unknown) ?? Promise.resolve(rowsOf(unknown));
    // A failure is met when the piece is written.
    rows.catch(() => undefined);
    this.pieces.push({ letters, rows });
    const together = this.options.isInteractive ? 1 : PIECES_IN_A_TRANSACTION;
    if (this.pieces.length >= PIECES_AHEAD + together) await this.write(together);
  }

  /** For a few mails, which are in their topics when this returns. */
  addNow(given: Letter[]): void {
    const letters = unknownAmong(this.store, this.stamped(given));
    if (letters.length === 0) return;
    const made = rowsOf(letters);
    this.store.change(() =>
      regroupNow(
        this.store,
        insertMails(this.store, letters, made).map(({ row }) => row),
      ),
    );
  }

  /** What has come so far is on the disk when this returns. */
  async flush(): Promise<void> {
    while (this.pieces.length > 0) await this.write(this.options.isInteractive ? 1 : this.pieces.length);
  }

  /** Puts what has come so far into its topics. */
  async regroup(progress?: Progress): Promise<void> {
    await this.flush();
    await mending(this.store, () => catchUp(this.store, progress));
  }

  async finish(progress?: Progress): Promise<Addition> {
    await this.regroup(progress);
    this.close();
    const topics = await mending(this.store, () =>
      this.store.db.all<{ id: string; isSeries: number; fresh: number; mails: number }>(
        `SELECT topics.id, is_series isSeries, sum(mail IN ${LIST}) fresh, count(*) mails FROM placed JOIN topics ON row = topic
         WHERE topic IN (SELECT topic FROM placed WHERE mail IN ${LIST}) GROUP BY topic`,
        listOf(this.fresh),
        listOf([...this.fresh, ...this.known]),
      ),
    );
    const [series, discussions] = [
      topics.filter(({ isSeries }) => isSeries),
      topics.filter(({ isSeries }) => !isSeries),
    ];
    return {
      mails: this.fresh.length,
      known: this.known.length,
      newSeries: series.filter(({ fresh, mails }) => fresh === mails).length,
      updatedSeries: series.filter(({ fresh, mails }) => fresh > 0 && fresh < mails).length,
      discussions: discussions.filter(({ fresh }) => fresh > 0).length,
      seriesIds: series.map(({ id }) => id),
      discussionIds: discussions.map(({ id }) => id),
    };
  }

  /** Call it if the adding is given up. */
  close(): void {
    this.pieces.length = 0;
    this.maker?.close();
  }

  private stamped(letters: Letter[]): StoredLetter[] {
    return letters.map((letter) => toStore({ batch: this.batch, ...letter }, this.added));
  }

  private async write(count: number): Promise<void> {
    const { store } = this;
    const pieces = this.pieces.splice(0, count);
    const made = (await Promise.all(pieces.map(({ rows }) => rows))).flat();
    const insert = (): ReturnType<typeof insertMails> =>
      insertMails(
        store,
        pieces.flatMap(({ letters }) => letters),
        made,
      );
    const results = await mending(store, () =>
      made.length > 0 ? store.change(insert) : store.db.write(insert),
    );
    for (const { row, isNew } of results) (isNew ? this.fresh : this.known).push(row);
    await yieldToEvents();
  }
}
