import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type MailRows, type StoredLetter, rowsOf } from './rows';

interface Job {
  resolve: (rows: MailRows[] | undefined) => void;
}

// A thread is read from a real file, also in the packaged app.
const threadFile = (): string =>
  join(__dirname, 'rows-thread.cjs').replace(/\.asar(?=[\\/])/, '.asar.unpacked');

/** Makes the rows of a long mailbox on another core, while this one writes those before. Without a thread it does so here. */
export class RowMaker {
  private thread: Worker | undefined;
  private readonly jobs: Job[] = [];

  constructor() {
    this.thread = new Worker(threadFile(), { resourceLimits: { maxYoungGenerationSizeMb: 24 } })
      .on('message', (rows: MailRows[]) => this.jobs.shift()?.resolve(rows))
      .on('error', () => this.close());
  }

  async make(letters: StoredLetter[]): Promise<MailRows[]> {
    const sent = letters.map(({ letter, added }) => ({
      letter: { ...letter, original: letter.original === letter.raw ? '' : letter.original },
      added,
    }));
    const made = await new Promise<MailRows[] | undefined>((resolve) => {
      if (!this.thread) return resolve(undefined);
      this.jobs.push({ resolve });
      this.thread.postMessage(sent);
    });
    return made ?? rowsOf(letters);
  }

  close(): void {
    void this.thread?.terminate();
    this.thread = undefined;
    for (const job of this.jobs.splice(0)) job.resolve(undefined);
  }
}
