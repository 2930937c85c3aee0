import { setImmediate as yieldToEvents } from 'node:timers/promises';
import type { Added } from '../../../shared/queue';
import type { Letter } from '../mail/letter';
import { LIST, listOf } from './database';
import { type Progress, catchUp, mending, regroupNow } from './grouping';
import { type Prepared, insertMail, prepare } from './mails';
import { dictionaryFor } from './packing';
import type { Store } from './store';

export interface Addition extends Added {
  /** The series and the discussions that the mail is in, new or not. */
  seriesIds: string[];
  discussionIds: string[];
}

const BYTES_IN_A_TRANSACTION = 4 * 2 ** 20;

/** Mail that is added together, piece by piece. Each transaction leaves the store sound. */
export class Adding {
  private readonly added = Math.floor(Date.now() / 1000);
  private readonly batch = Date.now() * 1000 + Math.floor(Math.random() * 1000);
  private waiting: Prepared[] = [];
  private waitingBytes = 0;
  private readonly fresh: number[] = [];
  private readonly known: number[] = [];

  /** With `isInteractive`, the work is done in smaller steps, between which requests are answered. */
  constructor(
    private readonly store: Store,
    private readonly options: { isInteractive?: boolean } = {},
  ) {}

  async add(letters: Letter[]): Promise<void> {
    this.prepareAll(letters);
    if (this.waitingBytes < BYTES_IN_A_TRANSACTION / (this.options.isInteractive ? 4 : 1)) return;
    await yieldToEvents();
    await this.flush();
  }

  /** For a few mails, which are in their topics when this returns. */
  addNow(letters: Letter[]): void {
    this.prepareAll(letters);
    if (this.waiting.every(({ content }) => !content)) return;
    this.store.change(() => {
      this.insertWaiting();
      regroupNow(this.store, this.fresh);
    });
  }

  /** Puts what has come so far into its topics. */
  async regroup(progress?: Progress): Promise<void> {
    await this.flush();
    await mending(this.store, () => catchUp(this.store, progress));
  }

  async finish(progress?: Progress): Promise<Addition> {
    await this.regroup(progress);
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

  private prepareAll(letters: Letter[]): void {
    const dictionary = dictionaryFor(letters);
    for (const letter of letters) {
      this.waiting.push(
        prepare(this.store, { letter: { batch: this.batch, ...letter }, added: this.added }, dictionary),
      );
      this.waitingBytes += letter.raw.length;
    }
  }

  private flush(): Promise<void> {
    return mending(this.store, () => this.insertWaiting());
  }

  private insertWaiting(): void {
    const { store, waiting } = this;
    const insert = (): ReturnType<typeof insertMail>[] =>
      waiting.map((prepared) => insertMail(store, prepared));
    const results = waiting.some(({ content }) => content) ? store.change(insert) : store.db.write(insert);
    for (const { row, isNew } of results) (isNew ? this.fresh : this.known).push(row);
    [this.waiting, this.waitingBytes] = [[], 0];
  }
}
