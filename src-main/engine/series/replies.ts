/** Tells a reply that holds a diff from a patch. The subject's "Re:" is only one sign, and may be wrong either way. */
import type { ByteString } from '../bytes';
import { appendedMailStart, holdsQuotation, opensWithQuotation } from '../mail/quoting';
import type { Person } from '../objects/person';
import type { MailOutline } from './summary';
import type { Threads } from './threads';

/** What the text around a mail's diff shows. */
export interface DiffSigns {
  hasDiffstat?: true;
  /** It has its sender's sign-off. */
  isSigned?: true;
  quotes?: true;
  /** The diff is that of a patch which a client has appended without quoting it. */
  isAppended?: true;
}

const aboveHunks = (patch: ByteString): ByteString => patch.slice(0, patch.indexOf('\n@@') + 1 || undefined);

export const hasDiffstat = (patch: ByteString): boolean =>
  /^---[ \t\r]*\n/.test(patch) && /^ \d+ files? changed/m.test(aboveHunks(patch));

export function diffSigns(body: ByteString, patch: ByteString, sender: Person): DiffSigns {
  const words = body + aboveHunks(patch);
  const signOffs = (words.match(/^ {0,4}Signed-off-by: .*/gim) ?? []).join('\n').toLowerCase();
  const isSigned = [sender.email, sender.name].some((part) => part && signOffs.includes(part.toLowerCase()));
  const start = appendedMailStart(body);
  const isAppended =
    start >= 0 && (hasDiffstat(patch) || /\[[^\]\n]{0,40}patch|^Signed-off-by: /im.test(body.slice(start)));
  return {
    hasDiffstat: hasDiffstat(patch) || undefined,
    isSigned: isSigned || undefined,
    quotes: holdsQuotation(body) || undefined,
    isAppended: isAppended || undefined,
  };
}

/** Whether it looks like a commit that was made ready to send. */
const isPrepared = (signs: DiffSigns = {}): boolean => Boolean(signs.hasDiffstat ?? signs.isSigned);

/** For a mail that answers another, but whose subject does not say so. `signs` are there if it holds a diff. */
export function readsAsReply(body: ByteString, signs: DiffSigns | undefined): boolean {
  if (!signs) return opensWithQuotation(body) || appendedMailStart(body) >= 0;
  // A commit message may quote a mail too, but is then signed by the sender.
  return signs.isAppended ? !signs.isSigned : !isPrepared(signs) && opensWithQuotation(body);
}

export const haveOneSender = (first: MailOutline, second: MailOutline): boolean =>
  first.sender.email.toLowerCase() === second.sender.email.toLowerCase();

/** The same subject, perhaps after a prefix in a language that we do not know. */
function repeatsSubject(mail: MailOutline, above: MailOutline): boolean {
  if (!above.title || !mail.title.endsWith(above.title)) return false;
  const before = mail.title.slice(0, -above.title.length);
  if (before) return /^[^ :]{1,24} ?(?::|\xef\xbc\x9a) ?\[[^]*\] ?$/.test(before);
  return mail.version === above.version && mail.number === above.number && mail.total === above.total;
}

function answersByThread(mail: MailOutline, threads: Threads): boolean {
  const { signs = {} } = mail;
  if (signs.isSigned && !signs.quotes && !signs.isAppended) return false;
  const original = threads.above(mail).findLast((other) => repeatsSubject(mail, other));
  if (!original) return false;
  if (signs.isAppended && !original.signs?.isAppended) return true;
  const quotesIt = Boolean(signs.quotes && !original.signs?.quotes);
  if (!haveOneSender(mail, original)) return quotesIt || !signs.isSigned;
  return !signs.hasDiffstat && (quotesIt || (!signs.isSigned && isPrepared(original.signs)));
}

/** An author who presses Reply and pastes the next version has the client's "Re:" before it. */
function isNextVersion(mail: MailOutline, threads: Threads): boolean {
  const { quotes, isAppended } = mail.signs ?? {};
  if (mail.version === undefined) return false;
  const above = threads.above(mail);
  return (
    isPrepared(mail.signs) &&
    !quotes &&
    !isAppended &&
    above[0]?.messageId === mail.ancestors[0] &&
    above.some((other) => other.hasDiff && haveOneSender(mail, other)) &&
    above.every(({ version = 1 }) => version < (mail.version ?? 1))
  );
}

/** Corrects `isReply` for the mails with a diff, by what stands above them in their threads. */
export function settleReplies(threads: Threads): void {
  const misread = threads.mails.filter(
    (mail) =>
      mail.hasDiff &&
      (mail.isReply ? isNextVersion(mail, threads) : !mail.standsAlone && answersByThread(mail, threads)),
  );
  for (const mail of misread) mail.isReply = !mail.isReply;
}
