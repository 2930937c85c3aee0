/** What the mail alone says of a topic: who wrote it, who has vouched for it, and who spoke last. */
import { toText } from '../bytes';
import type { Person } from '../objects/person';
import { type SeriesVersion, membersOf } from '../series/group';
import { otherMailLabel } from '../series/summary';
import type { Entry } from './entry';
import { isSamePerson } from './likeness';

/** Its texts are for display, and its addresses in lower case. */
export interface Standing {
  title: string;
  sender: Person;
  /** The names and addresses of all who sent or wrote it. */
  people: string;
  prefixes: string[];
  version: number;
  total: number;
  missing: number[];
  /** How many patches have a Reviewed-by or an Acked-by, and from whom. */
  reviewed: number;
  reviewers: string[];
  nackedBy?: string;
  lastWord: { kind: 'posting' | 'answer' | 'comment' | 'trailer'; by: Person; trailer?: string };
  /** The addresses of those who commented on an earlier version. */
  commenters: string[];
  replies: number;
  /** The time of its newest mail, and of its newest mail with a date of its own. */
  last: number;
  lastDated: number;
  hasTwins: boolean;
  /** For a discussion, what its first mail is. */
  label?: string;
  /** For a pull request: the commit that it names, which may be none. */
  pull?: string;
}

const shown = ({ name, email }: Person): Person => ({
  name: toText(name),
  email: toText(email).toLowerCase(),
});

function common(mails: Entry[], people: Person[]): Pick<Standing, 'people' | 'last' | 'lastDated'> {
  const latest = (some: Entry[]): number => some.reduce((most, { time }) => Math.max(most, time), 0);
  return {
    people: [...new Set(people.map(({ name, email }) => toText(`${name} <${email}>`).toLowerCase()))].join(
      '\n',
    ),
    last: latest(mails),
    lastDated: latest(mails.filter(({ isUndated }) => !isUndated)),
  };
}

/** Clocks differ, so a mail that has been answered is not the last, whatever its date. */
function lastOf(mails: Entry[]): Entry | undefined {
  const spoken = mails.filter(({ isBot, isReply }) => !(isBot && isReply));
  const answered = new Set(spoken.flatMap(({ ancestors }) => ancestors));
  const unanswered = spoken.filter(({ messageId }) => !messageId || !answered.has(messageId));
  return (unanswered.length > 0 ? unanswered : spoken)
    .sort(
      (first, second) =>
        first.time - second.time ||
        Number(first.isReply) - Number(second.isReply) ||
        first.index - second.index,
    )
    .at(-1);
}

const trailerNames = (text: string, tokens: string): string[] =>
  Array.from(text.matchAll(new RegExp(`^[ \\t]*(?:${tokens})-by ?: ?([^<\\n]*)`, 'gim')), ([, name = '']) =>
    toText(name).replaceAll('"', '').trim(),
  );

export function seriesStanding(
  versions: SeriesVersion<Entry>[],
  mails: Entry[],
  hasTwins: boolean,
): Standing {
  const newest = versions.at(-1) as SeriesVersion<Entry>;
  const members = membersOf(newest);
  // A reviewer who posts a mended patch does not become the author of the series.
  const { mail: first } = members[0] as { mail: Entry };
  const writersOf = (some: typeof members): Person[] =>
    some.flatMap(({ mail }) => [mail.sender, mail.author ?? []].flat());
  const authors = writersOf(
    members.filter(({ mail }) => isSamePerson(mail.sender, first.sender) || mail === first),
  );
  const isAuthor = ({ sender }: Entry): boolean => authors.some((author) => isSamePerson(author, sender));
  const allReplies = new Set(versions.flatMap(membersOf).flatMap(({ replies }) => replies));

  const last = lastOf(mails) ?? first;
  const trailer = /^[ \t]*((?:reviewed|acked|tested)(?:-and-\w+)?-by) ?:/im.exec(last.text)?.[1];
  const isRefusal = trailerNames(last.text, 'nacked|naked').length > 0;
  const kind = !allReplies.has(last)
    ? 'posting'
    : isAuthor(last)
      ? 'answer'
      : trailer && !isRefusal
        ? 'trailer'
        : 'comment';
  const vouching = newest.patches.map(({ mail, trailers }) =>
    trailerNames(
      [mail.text, ...trailers.map(({ line }) => line)].join('\n'),
      '(?:reviewed|acked)(?:-and-\\w+)?',
    ),
  );
  const earlierReplies = versions
    .slice(0, -1)
    .flatMap(membersOf)
    .flatMap(({ replies }) => replies);
  return {
    ...common(mails, writersOf(versions.flatMap(membersOf))),
    title: toText(newest.title) || (first.letter.source.split(/[\\/]/).at(-1) ?? ''),
    sender: shown(first.sender),
    prefixes: [
      ...new Set(members.filter(({ fromVersion }) => !fromVersion).flatMap(({ mail }) => mail.prefixes)),
    ].map((word) => toText(word)),
    version: newest.version,
    total: newest.total,
    missing: newest.missing,
    reviewed: vouching.filter((names) => names.length > 0).length,
    reviewers: [...new Set(vouching.flat())],
    nackedBy: members
      .flatMap(({ mail, replies }) => [mail, ...replies])
      .flatMap(({ text }) => trailerNames(text, 'nacked|naked'))[0],
    lastWord: { kind, by: shown(last.sender), trailer: kind === 'trailer' ? trailer : undefined },
    commenters: [
      ...new Set(
        earlierReplies
          .filter((reply) => !reply.isBot && !isAuthor(reply))
          .map(({ sender }) => shown(sender).email),
      ),
    ],
    replies: allReplies.size,
    hasTwins,
  };
}

export function discussionStanding(mails: Entry[]): Standing {
  const first = mails[0] as Entry;
  const last = lastOf(mails) ?? first;
  return {
    ...common(
      mails,
      mails.map(({ sender }) => sender),
    ),
    title: toText(first.title),
    sender: shown(first.sender),
    prefixes: first.prefixes.map((word) => toText(word)),
    ...{ version: 1, total: 0, missing: [], reviewed: 0, reviewers: [], commenters: [], hasTwins: false },
    lastWord: {
      kind: last === first ? 'posting' : isSamePerson(last.sender, first.sender) ? 'answer' : 'comment',
      by: shown(last.sender),
    },
    replies: mails.length - 1,
    label: otherMailLabel(first),
    pull: first.pull,
  };
}
