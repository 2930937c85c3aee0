/** Why a topic is in its state, in words. */
import type { TopicState } from '../../../shared/queue';
import { counted, someOf } from '../../../shared/words';
import type { Standing } from './standing';

export interface Situation {
  state: TopicState;
  /** The user's addresses, in lower case. */
  me: string[];
  isMine: boolean;
  isReady: boolean;
  landed: number;
  changed: number;
  reverted: number;
  snoozedUntil: number;
  /** From the topic's last mail to the newest in the store. */
  quietDays: number;
}

const QUIET_DAYS_WORTH_SAYING = 14;
const DISCUSSION_LABELS: Record<string, string> = {
  'pull request': 'A pull request',
  unreadable: 'This mail cannot be read',
  reply: 'Answers a mail that is not here',
};

export function dayOf(seconds: number): string {
  const date = new Date(seconds * 1000);
  return new Date(date.getTime() - date.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

function landedWords({ total }: Standing, { state, landed, changed, reverted }: Situation): string {
  const some = (count: number, what: string): string[] =>
    count === 0 ? [] : [total === 1 ? what : `${count === 1 ? 'one' : count} ${what}`];
  const extent =
    state === 'partial'
      ? `Partly landed: ${landed} of ${total}`
      : total === 1
        ? 'Landed'
        : `All ${total} landed`;
  return [extent, ...some(changed, 'with changes'), ...some(reverted, 'since reverted')].join(', ');
}

function turnWords(standing: Standing, { me, isMine, isReady, quietDays }: Situation): string {
  const { lastWord, version, commenters, reviewers, nackedBy, replies } = standing;
  const who = me.includes(lastWord.by.email) ? 'You' : lastWord.by.name;
  if (nackedBy) return `${nackedBy} gave a Nacked-by`;
  if (isReady) return `Ready: ${someOf(reviewers, 2)} reviewed it`;
  if (lastWord.kind === 'trailer')
    return `${who} gave ${/^a/i.test(lastWord.trailer ?? '') ? 'an' : 'a'} ${lastWord.trailer}`;
  if (lastWord.kind === 'comment') return isMine ? `${who} replied to your patch` : `${who} commented`;
  if (lastWord.kind === 'answer') return `${who} answered`;
  if (commenters.some((email) => me.includes(email))) return `v${version} answers your comments`;
  if (quietDays >= QUIET_DAYS_WORTH_SAYING)
    return `Nobody has answered${version > 1 ? ` v${version}` : ''} for ${quietDays} days`;
  if (isMine) return 'Sent by you; nobody has answered yet';
  if (version === 1) return replies > 0 ? 'Only a bot has answered' : 'New';
  return commenters.length > 0
    ? `v${version} follows comments from ${counted(commenters.length, 'reviewer')}`
    : `New version: v${version}`;
}

export function reasonFor(standing: Standing, situation: Situation): string {
  const { replies, lastWord, label = '', hasTwins, pull } = standing;
  switch (situation.state) {
    case 'archived':
      return 'Archived until new mail comes';
    case 'snoozed':
      return `Snoozed until ${dayOf(situation.snoozedUntil)}`;
    case 'landed':
    case 'partial':
      return pull === undefined ? landedWords(standing, situation) : 'A pull request, merged';
    case 'stale':
      return `No mail for ${situation.quietDays} days`;
    case 'discussion':
      return (
        [
          DISCUSSION_LABELS[label],
          replies > 0 && `${counted(replies, 'reply', 'replies')}, the last from ${lastWord.by.name}`,
        ]
          .filter(Boolean)
          .join(' · ') || 'Nobody has answered'
      );
    default:
      if (pull !== undefined) return `A pull request · ${turnWords(standing, situation)}`;
      return hasTwins ? 'Two of its mails have one Message-ID, but differ' : turnWords(standing, situation);
  }
}
