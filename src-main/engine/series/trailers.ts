import { type ByteString, collapseSpace, fromText, trim } from '../bytes';
import { trailerBlock } from '../mail/message';
import { appendedMailStart } from '../mail/quoting';
import { plainSpaces } from '../patch/repair/text';
import type { MailOutline, MailSummary } from './summary';

export interface ReviewTrailer<Mail = MailSummary> {
  /** "Reviewed-by: Name <address>". */
  line: ByteString;
  reply: Mail;
  /** It answered the cover letter, and so counts for every patch. */
  forSeries: boolean;
  /** The reply's sender has another address than the trailer. */
  foreign: boolean;
}

// A sign-off certifies the patch's origin and a rejection is no credit, so neither is collected.
const TRAILER =
  /^(?!signed-off-by|nacked-by|naked-by)([a-z]+(?:-[a-z]+)*-by) ?: ?(.*?<?([^ <>]+@[^ <>]+)>?(?: ?(?:#|\(|\[).*)?)$/i;
const MENTIONS_TRAILER = /-by/i;
// A signature, or the mail being answered as clients that do not quote append it.
const END_OF_OWN_WORDS =
  /^(-- ?|-{3,} ?(Original|Forwarded) Message ?-{3,}|_{20,}|From: .*\n(Sent|Date): .*)\r?$/im;
const PATCH_LINE = /^(?:Signed-off-by: |diff --git |@@ -\d)/m;

export function beforeSignature(text: ByteString): ByteString {
  const end = text.search(END_OF_OWN_WORDS);
  const words = end < 0 ? text : text.slice(0, end);
  // People also delete a quotation and leave its "wrote:" above their own words.
  const appended = PATCH_LINE.test(words) ? appendedMailStart(words) : -1;
  return appended >= 0 && PATCH_LINE.test(words.slice(appended)) ? words.slice(0, appended) : words;
}

export function trailersIn<Mail extends MailOutline>(reply: Mail, forSeries: boolean): ReviewTrailer<Mail>[] {
  if (!MENTIONS_TRAILER.test(reply.text)) return [];
  return beforeSignature(reply.text)
    .split('\n')
    .flatMap((text) => {
      const [, token = '', value, address = ''] =
        (text.length < 500 &&
          MENTIONS_TRAILER.test(text) &&
          TRAILER.exec(trim(collapseSpace(plainSpaces(text))))) ||
        [];
      if (!value) return [];
      const line = `${token.charAt(0).toUpperCase()}${token.slice(1).toLowerCase()}: ${value}`;
      return [
        { line, reply, forSeries, foreign: address.toLowerCase() !== reply.sender.email.toLowerCase() },
      ];
    });
}

/** Two spellings of the same person's same trailer are one. */
export function trailerKey(line: ByteString): string {
  const [, token, address] = /^([\w-]*-by):.*?([^ <>]+@[^ <>]+)/i.exec(line.slice(0, 500)) ?? [];
  return (address ? `${token} ${address}` : line).toLowerCase();
}

/** Adds those of `lines` that `message` lacks to its last paragraph, or as a new one. */
export function addTrailers(message: ByteString, lines: ByteString[]): ByteString {
  if (lines.length === 0) return message;
  const present = trailerBlock(message);
  const seen = new Set(present.map(trailerKey));
  const added = lines.filter((line) => !seen.has(trailerKey(line)) && seen.add(trailerKey(line)));
  if (added.length === 0) return message;
  return `${message}${present.length > 0 ? '' : '\n'}${added.join('\n')}\n`;
}

/** A `Link:` to the mail in an archive whose addresses are `prefix` and a Message-ID. */
export function linkTrailer(prefix: string, { messageId }: Pick<MailSummary, 'messageId'>): ByteString[] {
  const escaped = messageId?.replace(
    /[^\w@.+=$-]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`,
  );
  return escaped ? [`Link: ${fromText(prefix.trim())}${escaped}`] : [];
}
