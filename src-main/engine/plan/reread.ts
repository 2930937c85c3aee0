import type { Offer, Reading } from '../../../shared/review';
import { toText } from '../bytes';
import type { MailInfo } from '../mail/mailinfo';
import { stripCarriageReturns } from '../mail/mbox';
import {
  authorBehindList,
  cutBrackets,
  hasScissors,
  keepingDashes,
  keepingQuotedDiff,
} from '../mail/readings';
import { formatPerson } from '../objects/commit';
import type { AmOptions } from './options';

/**
 * Improves on git's reading of a mail: always where nothing can be lost, and otherwise only for the `readings` asked for.
 * `info` is `asSent` itself if nothing changed.
 */
export function reread(
  asSent: MailInfo,
  options: AmOptions,
  readings: Set<Reading>,
): { info: MailInfo; notes: string[]; offers: Offer[] } {
  let info = asSent;
  const notes: string[] = [];
  const offers: Offer[] = [];
  if (options.repair === 'never') return { info, notes, offers };
  const offer = (reading: Reading, text: string, change: Partial<MailInfo>): void => {
    offers.push({ reading, text, taken: readings.has(reading) });
    if (readings.has(reading)) info = { ...info, ...change };
  };

  if (info.guessedCharset)
    notes.push(
      'The mail names no charset that fits its text, so what does not fit was read as Windows-1252.',
    );
  // git never ends these lines with a CR, so a relay has put one on every line (input/read.test.ts).
  if (
    !decidesLineEnds(options) &&
    /^(diff --git |\+\+\+ )[^\n]*\r\n/m.test(info.patch.slice(0, info.patch.indexOf('\n@@') + 1 || undefined))
  ) {
    info = { ...info, patch: stripCarriageReturns(info.patch), warnings: [] };
  }
  // The file confirms a context line. A last line that adds text may have been cut, and needs the proof.
  if (/\n[^+\n][^\n]*$/.test(info.patch.slice(info.patch.lastIndexOf('\n'))))
    info = { ...info, patch: `${info.patch}\n` };

  const quoting = keepingQuotedDiff(info);
  if (quoting) {
    info = { ...info, ...quoting };
    notes.push(
      'The message quotes a diff that the diffstat does not list. It stays text, and is not applied.',
    );
  }
  const dashes = keepingDashes(info);
  if (dashes) offer('dashes', 'The message seems to go on after a "---" line, where git cuts it.', dashes);
  const brackets = options.keepSubject === 'none' && cutBrackets(info.headers);
  if (brackets && !info.subject?.includes(brackets)) {
    offer('brackets', `git cuts "${toText(brackets)}" from the subject.`, {
      subject: `${brackets} ${info.subject}`,
    });
  }
  if (readings.has('scissors') || hasScissors(info.body)) {
    offer(
      'scissors',
      'The mail has a scissors line, which asks that all above it be left out of the commit.',
      {},
    );
  }
  const author = authorBehindList(info);
  if (author)
    offer(
      'author',
      `A mailing list replaced the sender. The author is probably ${toText(formatPerson(author))}.`,
      { author },
    );
  return { info, notes, offers };
}

/** An explicit flag wins over what we would do about CRs. */
export const decidesLineEnds = ({ keepCr, quotedCr }: AmOptions): boolean =>
  keepCr !== undefined || quotedCr !== undefined;
