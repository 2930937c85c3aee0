/** git commits every mail of a mailbox that holds a diff, with a reviewer's remarks as the message. */
import { toText } from '../bytes';
import { headerValue } from '../mail/headers';
import { letterId } from '../mail/letter';
import { appendedMailStart, holdsQuotation } from '../mail/quoting';
import type { PatchMail } from '../plan/patch-mail';
import { Problem } from '../problem';
import { groupLetters, membersOf } from '../series/group';
import { hasDiffstat } from '../series/replies';
import type { MailSummary } from '../series/summary';

/** Grouping reads each mail again, which what format-patch wrote is spared. */
function mayBeReply({ info: { headers, body, patch } }: PatchMail): boolean {
  const isTagged = /^\[[^\]]*\] (?![^ :]+ ?: ?\[)/.test(headerValue(headers, 'subject') ?? '');
  return !isTagged || !hasDiffstat(patch) || holdsQuotation(body) || appendedMailStart(body) >= 0;
}

const describe = ({ sender, title }: MailSummary): string =>
  `the reply of ${toText(sender.name)} to "${toText(title)}"`;

/** Leaves out the replies that hold a diff. One that the user has named as a file of its own is wanted. */
export function withoutReplies(mails: PatchMail[], tell: (note: string) => void): PatchMail[] {
  if (!mails.some(mayBeReply)) return mails;
  const { series, other, byId } = groupLetters(mails.map(({ letter }) => letter));
  const stray = other.find(({ isReply, signs }) => isReply && signs?.isAppended);
  if (stray) {
    throw new Problem('input', `${describe(stray)} is no patch: it only repeats the mail that it answers`, [
      'Apply that mail itself. "patchdesk apply" takes the diff as the reply has it, without a commit.',
    ]);
  }
  const unwanted = new Set(
    series
      .flat()
      .flatMap(membersOf)
      .flatMap(({ mail, replies }) =>
        replies.filter(
          ({ hasDiff, signs, letter }) =>
            hasDiff && (signs?.isAppended || letter.source === mail.letter.source),
        ),
      ),
  );
  for (const reply of unwanted) {
    const why = reply.signs?.isAppended
      ? 'it only repeats the patch.'
      : 'its diff is a suggestion, which "patchdesk inspect --suggestion" gives as a patch.';
    tell(`Left out ${describe(reply)}: ${why}`);
  }
  return mails.filter(({ letter }) => !unwanted.has(byId.get(letterId(letter)) as MailSummary));
}
