/** The outbox's words, which the engine, the command line and the page share. */

/** `unknown` is for a mail that was cut off after its data. It is never sent again unasked. */
export type MailState = 'waiting' | 'sending' | 'sent' | 'unknown';

export interface CollectedTrailers {
  commit: string;
  subject: string;
  /** `foreignSender` is the reply's sender, where that is not the trailer's address. */
  trailers: { line: string; foreignSender?: string }[];
}
