import type { ByteString } from '../bytes';
import type { Letter } from '../mail/letter';
import { findPostings } from './postings';
import { type MailSummary, summarise } from './summary';
import { Threads } from './threads';
import { type ReviewTrailer, trailerKey, trailersIn } from './trailers';
import { type Version, linkVersions } from './versions';

export interface SeriesMail {
  /** 0 for the cover letter. */
  number: number;
  mail: MailSummary;
  /** The earlier version that it stands in from. */
  fromVersion?: number;
  replies: MailSummary[];
  trailers: ReviewTrailer[];
}

export interface SeriesVersion {
  title: ByteString;
  version: number;
  total: number;
  missing: number[];
  cover?: SeriesMail;
  patches: SeriesMail[];
}

/** Every mail of the input is in a series, a reply to one, a duplicate, or among the others. */
export interface Grouping {
  /** In the order of the input, each with its oldest version first. */
  series: SeriesVersion[][];
  other: MailSummary[];
  duplicates: MailSummary[];
  /** By each letter's ID: the mail itself, or the one that it duplicates. */
  byId: Map<string, MailSummary>;
}

export const groupLetters = (letters: Letter[]): Grouping => groupMails(letters.map(summarise));

export function groupMails(all: MailSummary[]): Grouping {
  const threads = new Threads(all.map((mail) => ({ ...mail })));
  const isPosted = (mail: MailSummary): boolean =>
    !mail.problem &&
    !mail.isReply &&
    (mail.hasDiff || mail.number !== undefined) &&
    !(mail.isPullRequest && mail.number === undefined);
  // A diff in a reply to a patch is a suggestion. In any other reply it is a patch.
  const isPatchInReply = (mail: MailSummary): boolean =>
    mail.isReply && mail.hasDiff && (mail.standsAlone || !threads.above(mail).some(isPosted));
  for (const mail of threads.mails.filter(isPatchInReply))
    Object.assign(mail, { isReply: false, number: undefined, total: undefined, version: undefined });

  const lineages = linkVersions(findPostings(threads.mails.filter(isPosted), threads), threads);
  const replies = new Map(
    lineages
      .flat()
      .flatMap(({ mails }) => Array.from(mails.values(), (mail): [MailSummary, MailSummary[]] => [mail, []])),
  );
  const bySubject = new Map(Array.from(replies.keys(), (mail) => [subjectKey(mail), mail]));
  const other: MailSummary[] = [];
  for (const mail of threads.mails.filter((candidate) => !replies.has(candidate))) {
    // Without threading, as for a saved file, the subject tells what was answered.
    const named = mail.isReply ? bySubject.get(subjectKey(mail)) : undefined;
    const above = threads.above(mail).find((ancestor) => replies.has(ancestor));
    const answered =
      mail.problem || mail.isPullRequest ? undefined : answeredMail(mail, above, named, threads);
    ((answered && replies.get(answered)) ?? other).push(mail);
  }

  const series = lineages.map((versions) => versions.map((version) => describeVersion(version, replies)));
  const firstIndex = (versions: SeriesVersion[]): number =>
    Math.min(...versions.map(({ cover, patches }) => (cover ?? patches[0])?.mail.index ?? 0));
  return {
    series: series.sort((first, second) => firstIndex(first) - firstIndex(second)),
    other,
    duplicates: threads.duplicates,
    byId: threads.keptFor,
  };
}

const subjectKey = ({ title, version = 1, number, total }: MailSummary): string =>
  [title, version, number, total].join('\0');

function answeredMail(
  reply: MailSummary,
  above: MailSummary | undefined,
  named: MailSummary | undefined,
  threads: Threads,
): MailSummary | undefined {
  if (!above) return named;
  // A reply to a patch that never arrived reaches the cover letter through its References, but is not about that.
  const skipsMissingMail = threads.parentOf(reply) === above && reply.ancestors[0] !== above.messageId;
  return skipsMissingMail && reply.number !== above.number ? named : above;
}

function describeVersion(
  { version, total, mails, inherited }: Version,
  replies: Map<MailSummary, MailSummary[]>,
): SeriesVersion {
  const repliesTo = (mail: MailSummary | undefined): MailSummary[] =>
    [...((mail && replies.get(mail)) ?? [])].sort(
      (first, second) => first.time - second.time || first.index - second.index,
    );
  const forSeries = repliesTo(mails.get(0)).flatMap((reply) => trailersIn(reply, true));

  const members = Array.from(mails, ([number, mail]): SeriesMail => {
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
