/** What a source hands its mail to, and how downloaded bytes become mail. */
import { readLetters } from '../input/read';
import type { Letter } from '../mail/letter';
import { MAX_MAIL_BYTES, lastMailStart, startsWithSeparator } from '../mail/mbox';
import { Problem } from '../problem';
import type { Answer } from './exchange';
import { tooLarge, webPage } from './failures';
import { isWebPage } from './web';

export interface Intake<Cursor> {
  /** What the last sync `reached`. */
  cursor: Cursor | undefined;
  /** Whether the user has asked for this sync, and is there to be asked for a password. */
  isRequested: boolean;
  take(letters: Letter[]): Promise<void>;
  /** Stores all that was taken, and then the cursor, from which a sync that is cut off goes on. */
  reached(cursor: Cursor): Promise<void>;
}

/** What a source would bring. */
export interface Estimate {
  count?: number;
  noun: 'mail' | 'patch';
}

export const DAY = 86_400;
const PIECE_BYTES = 2 ** 20;

export const nowInSeconds = (): number => Math.floor(Date.now() / 1000);

/** The start of a source's first day, in seconds. */
export const startOf = (since: string | undefined): number => (since ? Date.parse(since) / 1000 : 0);

export const lettersOf = (content: Buffer, name: string): Letter[] =>
  readLetters({ name, content }, { literal: false });

/** Each piece holds whole mails, so that a download that is cut off leaves no half of one. */
export async function* mailIn({ url, chunks }: Answer, name: string): AsyncGenerator<Letter[], void, void> {
  let [held, size, enough] = [[] as Buffer[], 0, PIECE_BYTES];
  const joined = (): Buffer => {
    const content = Buffer.concat(held);
    if (isWebPage(content)) throw webPage(url);
    if (!startsWithSeparator(content)) throw new Problem('server', `what ${url.host} sent is no mailbox`);
    return content;
  };
  for await (const chunk of chunks) {
    held.push(chunk);
    if ((size += chunk.length) < enough) continue;
    const content = joined();
    const cut = lastMailStart(content);
    if (cut > 0) yield lettersOf(content.subarray(0, cut), name);
    [held, size] = [[content.subarray(cut)], content.length - cut];
    if (size > MAX_MAIL_BYTES) throw tooLarge(url.host, MAX_MAIL_BYTES);
    enough = Math.max(PIECE_BYTES, 2 * size);
  }
  if (size > 0) yield lettersOf(joined(), name);
}
