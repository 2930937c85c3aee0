/** Sends one batch of the outbox, from where it stands. */
import type { Surroundings } from '../git/repository';
import { lettersInMail } from '../input/recognise';
import { Problem, asProblem, hintsIn } from '../problem';
import { type Overrides, SendSettings } from '../send/settings';
import { Refusal, type Transport, openTransport } from '../send/transport';
import { Adding } from './adding';
import {
  type Batch,
  type OutboxMail,
  changeBatch,
  claim,
  forgetBatch,
  mailsOfBatch,
  requireIdle,
  saveMail,
} from './outbox';
import type { Store } from './store';

export interface Sending {
  /** The user has asked for it now. Otherwise it goes only if it is due. */
  isRequested: boolean;
  /** In place of the batch's own. */
  overrides?: Overrides;
  /** Whether the store is one in which sent mail joins its thread. */
  keepsCopies: boolean;
  onSent?: (mail: OutboxMail, refused: string[]) => void;
  /** Ends it before the next mail. */
  signal?: AbortSignal;
}

const FIRST_PAUSE_MILLISECONDS = 15_000;
const LONGEST_PAUSE_MILLISECONDS = 10 * 60_000;

export const isDue = ({ dueAt, held }: Batch): boolean => !held && dueAt !== undefined && dueAt <= Date.now();

function noteSent(store: Store, mail: OutboxMail, keepsCopy: boolean): void {
  saveMail(store, Object.assign(mail, { state: 'sent' }));
  if (keepsCopy) new Adding(store).addNow(lettersInMail(mail.content, { source: 'the outbox' }));
}

/** Outlook's servers give a mail an ID of their own, which the later mails must then name. */
function rename(store: Store, mails: OutboxMail[], old: string, messageId: string): void {
  for (const mail of mails.filter(({ state }) => state !== 'sent')) {
    const end = mail.content.indexOf('\n\n');
    mail.content =
      mail.content.slice(0, end).replaceAll(`<${old}>`, () => `<${messageId}>`) + mail.content.slice(end);
    if (mail.messageId === old) mail.messageId = messageId;
    saveMail(store, mail);
  }
}

async function sendAll(store: Store, transport: Transport, mails: OutboxMail[], how: Sending): Promise<void> {
  await transport.check(mails);
  for (const mail of mails) {
    if (how.signal?.aborted) return;
    const mark = (state: OutboxMail['state']): void => saveMail(store, Object.assign(mail, { state }));
    const receipt = await transport
      .send(mail, () => mark('sending'))
      .catch((error: unknown) => {
        if (mail.state === 'sending') mark(error instanceof Refusal ? 'waiting' : 'unknown');
        if (mail.state !== 'unknown') throw error;
        throw new Problem(
          'unknown',
          `${asProblem(error).message}, so it is not known whether "${mail.subject}" has gone`,
        );
      });
    if (receipt.messageId && receipt.messageId !== mail.messageId)
      rename(store, mails, mail.messageId, receipt.messageId);
    noteSent(store, mail, how.keepsCopies);
    how.onSent?.(mail, receipt.refused ?? []);
    if (receipt.refused?.length)
      throw new Problem(
        'refused',
        `"${mail.subject}" has gone, but the server refused ${receipt.refused.join(', ')}`,
      );
  }
}

function afterFailure({ failures = 0, dueAt }: Batch, error: unknown): Partial<Batch> {
  const { kind, message, hints } = asProblem(error);
  const pause = Math.min(FIRST_PAUSE_MILLISECONDS * 2 ** failures, LONGEST_PAUSE_MILLISECONDS);
  return {
    problem: { kind, message, hints: hintsIn('window', hints) },
    failures: failures + 1,
    // Only what passes by itself is tried again by itself.
    dueAt: dueAt !== undefined && (kind === 'offline' || kind === 'later') ? Date.now() + pause : undefined,
  };
}

/** A mail whose fate is unknown is passed over, and keeps its batch in the outbox. Gives those. */
export async function sendBatch(
  store: Store,
  where: Surroundings,
  id: number,
  how: Sending,
): Promise<OutboxMail[]> {
  const claimed = claim(store, id, (batch) => how.isRequested || isDue(batch));
  if (!claimed) return how.isRequested ? (requireIdle(store, id), []) : [];
  const [batch, release] = claimed;
  try {
    const mails = mailsOfBatch(store, batch);
    const waiting = mails.filter(({ state }) => state === 'waiting');
    if (waiting.length > 0) {
      const transport = await openTransport(
        where,
        new SendSettings(where.config, how.overrides ?? batch.overrides),
        how.isRequested,
      );
      await sendAll(store, transport, waiting, how).finally(() => transport.close());
    }
    if (mails.every(({ state }) => state === 'sent')) forgetBatch(store, id);
    else if (!how.signal?.aborted)
      changeBatch(store, id, { dueAt: undefined, held: undefined, problem: undefined });
    return mails.filter(({ state }) => state === 'unknown');
  } catch (error) {
    changeBatch(store, id, { ...afterFailure(batch, error), held: undefined });
    throw error;
  } finally {
    release();
  }
}

/** The user's word on the mails whose fate is unknown: they have gone, or they are to be sent again. */
export function settleUnknown(
  store: Store,
  id: number,
  verdict: 'sent' | 'waiting',
  keepsCopies: boolean,
): void {
  store.change(() => {
    const mails = mailsOfBatch(store, requireIdle(store, id));
    for (const mail of mails.filter(({ state }) => state === 'unknown'))
      if (verdict === 'sent') noteSent(store, mail, keepsCopies);
      else saveMail(store, { ...mail, state: 'waiting' });
    changeBatch(store, id, { problem: undefined });
  });
}
