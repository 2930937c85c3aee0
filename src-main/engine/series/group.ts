import type { ByteString } from '../bytes';
import type { Letter } from '../mail/letter';
import { renumbered } from './additions';
import { findPostings } from './postings';
import { settleReplies } from './replies';
import { type MailOutline, type MailSummary, summarise } from './summary';
import { Threads } from './threads';
import { type ReviewTrailer, trailerKey, trailersIn } from './trailers';
import { type Links, type Version, linkVersions } from './versions';

export interface SeriesMail<Mail = MailSummary> {
  /** 0 for the cover letter. */
  number: number;
  mail: Mail;
  /** The earlier version that it stands in from. */
  fromVersion?: number;
  replies: Mail[];
  trailers: ReviewTrailer<Mail>[];
}

export interface SeriesVersion<Mail = MailSummary> {
  title: ByteString;
  version: number;
  total: number;
  missing: number[];
  cover?: SeriesMail<Mail>;
  patches: SeriesMail<Mail>[];
}

/** Every mail of the input is in a series, a reply to one, a duplicate, or among the others. */
export interface Grouping<Mail = MailSummary> {
  /** In the order of the input, each with its oldest version first. */
  series: SeriesVersion<Mail>[][];
  other: Mail[];
  duplicates: Mail[];
  /** By each letter's ID: the mail itself, or the one that it duplicates. */
  byId: Map<string, Mail>;
}

export interface GroupingRules<Mail> {
  /** Two mails with one Message-ID are known to differ, and both count. */
  areDistinct?: boolean;
  /** Whether a reply with a diff is still only a reply when what it answers is absent. */
  staysReply?: (mail: Mail) => boolean;
  links?: Links;
}

export const membersOf = <Mail>({ cover, patches }: SeriesVersion<Mail>): SeriesMail<Mail>[] =>
  cover ? [cover, ...patches] : patches;

export const groupLetters = (letters: Letter[]): Grouping => groupMails(letters.map(summarise));

/** The mails of the answer are copies of those given. */
export const groupMails = <Mail extends MailOutline>(
  all: Mail[],
  rules: GroupingRules<Mail> = {},
): Grouping<Mail> => groupOutlines(all, rules as GroupingRules<MailOutline>) as Grouping<Mail>;

function groupOutlines(
  all: MailOutline[],
  { areDistinct, staysReply, links }: GroupingRules<MailOutline>,
): Grouping<MailOutline> {
  const threads = new Threads(
    all.map((mail) => ({ ...mail })),
    areDistinct,
  );
  settleReplies(threads);
  const isPosted = (mail: MailOutline): boolean =>
    !mail.problem &&
    !mail.isReply &&
    (mail.hasDiff || mail.number !== undefined) &&
    !(mail.isPullRequest && mail.number === undefined);
  const postedSubjects = new Set(threads.mails.filter(isPosted).map(subjectKey));
  const answersPatch = (mail: MailOutline): boolean =>
    postedSubjects.has(subjectKey(mail)) || threads.above(mail).some(isPosted);
  // A diff in a reply to a patch is a suggestion. In any other reply it is a patch.
  const isPatchInReply = (mail: MailOutline): boolean =>
    mail.isReply &&
    mail.hasDiff &&
    (mail.standsAlone || !(mail.signs?.isAppended || staysReply?.(mail) || answersPatch(mail)));
  for (const mail of threads.mails.filter(isPatchInReply))
    Object.assign(mail, { isReply: false, number: undefined, total: undefined, version: undefined });

  const lineages = linkVersions(findPostings(threads.mails.filter(isPosted), threads), threads, links);
  const replies = new Map(
    lineages
      .flat()
      .flatMap(({ mails }) => Array.from(mails.values(), (mail): [MailOutline, MailOutline[]] => [mail, []])),
  );
  const bySubject = new Map(Array.from(replies.keys(), (mail) => [subjectKey(mail), mail]));
  const other: MailOutline[] = [];
  for (const mail of threads.mails.filter((candidate) => !replies.has(candidate))) {
    // Without threading, as for a saved file, the subject tells what was answered.
    const named = mail.isReply ? bySubject.get(subjectKey(mail)) : undefined;
    const above = threads.above(mail).find((ancestor) => replies.has(ancestor));
    const answered =
      mail.problem || mail.isPullRequest ? undefined : answeredMail(mail, above, named, threads);
    ((answered && replies.get(answered)) ?? other).push(mail);
  }

  const series = lineages.map((versions) => versions.map((version) => describeVersion(version, replies)));
  const firstIndex = (versions: SeriesVersion<MailOutline>[]): number =>
    Math.min(...versions.map(({ cover, patches }) => (cover ?? patches[0])?.mail.index ?? 0));
  return {
    series: series.sort((first, second) => firstIndex(first) - firstIndex(second)),
    other,
    duplicates: threads.duplicates,
    byId: threads.keptFor,
  };
}

const subjectKey = ({ title, version = 1, number, total }: MailOutline): string =>
  [title, version, number, total].join('\0');

function answeredMail(
  reply: MailOutline,
  above: MailOutline | undefined,
  named: MailOutline | undefined,
  threads: Threads,
): MailOutline | undefined {
  if (!above) return named;
  // A reply to a patch that never arrived reaches the cover letter through its References, but is not about that.
  const skipsMissingMail = threads.parentOf(reply) === above && reply.ancestors[0] !== above.messageId;
  return skipsMissingMail && reply.number !== above.number ? named : above;
}

export function describeVersion<Mail extends MailOutline>(
  labelled: Version<Mail>,
  replies: Map<Mail, Mail[]>,
): SeriesVersion<Mail> {
  const { version, total, mails, inherited } = renumbered(labelled);
  const repliesTo = (mail: Mail | undefined): Mail[] =>
    [...((mail && replies.get(mail)) ?? [])].sort(
      (first, second) => first.time - second.time || first.index - second.index,
    );
  const forSeries = repliesTo(mails.get(0)).flatMap((reply) => trailersIn(reply, true));

  const members = Array.from(mails, ([number, mail]): SeriesMail<Mail> => {
    // What was said of the old cover letter does not vouch for a patch that has been sent again since.
    const coverCounts = number > 0 && (!inherited.has(0) || inherited.has(number));
    const offered = [
      ...repliesTo(mail).flatMap((reply) => trailersIn(reply, number === 0)),
      ...(coverCounts ? forSeries : []),
    ];
    const seen = new Set(mail.text.split('\n').map(trailerKey));
    const trailers = offered.filter(({ line }) => !seen.has(trailerKey(line)) && seen.add(trailerKey(line)));
    return { number, mail, fromVersion: inherited.get(number), replies: repliesTo(mail), trailers };
  }).sort((first, second) => first.number - second.number);

  const missing = Array.from({ length: total }, (_, index) => index + 1).filter(
    (number) => !mails.has(number),
  );
  const cover = members.find(({ number }) => number === 0);
  return {
    title: members[0]?.mail.title ?? '',
    version,
    total,
    missing,
    cover,
    patches: members.filter(({ number }) => number > 0),
  };
}
