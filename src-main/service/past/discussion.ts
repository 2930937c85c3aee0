import type { DiscussedMail, DiscussionView } from '../../../shared/api/past';
import { toText, trim } from '../../engine/bytes';
import { groupBy } from '../../engine/queue/landings';
import { wholeTextOf } from '../../engine/review/quotes';
import { type SeriesMail, membersOf } from '../../engine/series/group';
import type { MailSummary } from '../../engine/series/summary';
import { findTopic, gone, readVersion } from '../../engine/store/reading';
import type { Store } from '../../engine/store/store';

const LONGEST_TEXT = 100_000;

const described = ({ id, sender, time }: MailSummary, depth: number, text: string): DiscussedMail => ({
  ...{ id, depth, time: time || 0, sender: toText(sender.name) },
  text: text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}\n[The rest is too long to show.]` : text,
});

/** A patch, and each reply below the mail that it answers. */
function treeOf({ number, mail, replies }: SeriesMail): DiscussedMail[] {
  const byId = new Map(replies.map((reply) => [reply.messageId, reply]));
  const children = groupBy(replies, ({ ancestors }) => ancestors.map((id) => byId.get(id)).find(Boolean));
  const mails = [
    { ...described(mail, 0, toText(trim(mail.text))), posted: { number, title: toText(mail.title) } },
  ] as DiscussedMail[];
  const placed = new Set<MailSummary>();
  const place = (reply: MailSummary, depth: number): void => {
    if (placed.has(reply)) return;
    placed.add(reply);
    mails.push(described(reply, depth, wholeTextOf(reply)));
    for (const child of children.get(reply) ?? []) place(child, depth + 1);
  };
  // What is left after the direct replies answers itself in a circle.
  for (const reply of [...(children.get(undefined) ?? []), ...replies]) place(reply, 1);
  return mails;
}

export function discussionOf(store: Store, seriesId: string): DiscussionView {
  return (findTopic(store, seriesId) ?? gone('series')).versions
    .map((layout) => ({
      ...{ versionId: layout.id, version: layout.version, total: layout.total },
      mails: membersOf(readVersion(store, layout))
        .filter(({ fromVersion }) => !fromVersion)
        .flatMap(treeOf),
    }))
    .reverse();
}
