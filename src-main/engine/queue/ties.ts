import { rewordingClues } from '../series/rewording';
import { messageIdIn } from '../series/summary';
import { changeId, titleKey } from '../series/versions';
import type { Entry } from './entry';
import { quickHash } from './hash';

const DAY = 86_400;

/**
 * Mails that share a tie, directly or through others, are grouped together, and apart from all the rest. So new mail
 * regroups only what it is tied to, and gives what grouping the whole store afresh would.
 */
export function tiesOf(mail: Entry): number[] {
  const { messageId, ancestors, letter, hasDiff, isReply, number, total, sender, time } = mail;
  const ids = [messageId ?? [], messageIdIn(letter.carrierId) ?? [], ancestors, mail.earlier ?? []].flat();
  const ties = ids.map((id) => `<${id}>`);
  const mayBePosted = hasDiff || (number !== undefined && !isReply);
  if (titleKey(mail) && (mayBePosted || isReply)) ties.push(`title ${titleKey(mail)}`);
  if (mayBePosted) {
    ties.push(`content ${mail.fingerprint}`);
    if (changeId(mail)) ties.push(`change ${changeId(mail)}`);
    // Saved files have no threading, and a client may break it.
    if (!messageId) ties.push(total ? `files of ${total}` : `batch ${letter.batch}`);
    if (!isReply) ties.push(...rewordingClues(mail));
    const day = Math.floor(time / DAY);
    if (total)
      ties.push(...[day, day + 1].map((when) => `sent ${sender.email.toLowerCase()} ${total} ${when}`));
  }
  return [...new Set(ties.map(quickHash))];
}
