/** Tells which postings are versions of the same series, and completes a partial reroll. */
import { isCounted } from './additions';
import { type Posting, firstMailOf } from './postings';
import { joinReworded } from './rewording';
import type { MailOutline } from './summary';
import type { Threads } from './threads';

export interface Version<Mail = MailOutline> {
  version: number;
  total: number;
  /** By number, with the cover letter as 0. */
  mails: Map<number, Mail>;
  /** The version that each mail was taken over from, if it was not sent again. */
  inherited: Map<number, number>;
}

/** What the user has said of versions, each named by one of its mails: that it begins a series, or that two are of one. */
export interface Links {
  splits: string[];
  joins: [string, string][];
}

export const titleKey = ({ title }: Pick<MailOutline, 'title'>): string =>
  title.toLowerCase().replace(/[^a-z0-9\x80-\xff]/g, '');
export const changeId = (mail: MailOutline): string | undefined => /^change-id: (\S+)$/m.exec(mail.text)?.[1];

function sentEarlier(first: Posting, second: Posting): number {
  const [one, other] = [firstMailOf(first), firstMailOf(second)];
  return (first.version ?? 1) - (second.version ?? 1) || one.time - other.time || one.index - other.index;
}

/** One list for each series, oldest version first. */
export function linkVersions(postings: Posting[], threads: Threads, links?: Links): Version[][] {
  const lineages = new Map<Posting, Posting[]>();
  const postingOf = new Map<MailOutline, Posting>();
  const byKey = new Map<string, Posting[]>();
  for (const posting of [...postings].sort(sentEarlier)) {
    const mails = [...posting.mails.values()];
    const keys = new Set(
      mails.flatMap((mail) => [titleKey(mail), changeId(mail) ?? []].flat()).filter(Boolean),
    );
    const threaded = threads.above(firstMailOf(posting)).flatMap((mail) => postingOf.get(mail) ?? []);
    const candidates = new Set([
      ...threaded,
      ...[...keys].flatMap((key) => byKey.get(key)?.slice(-20).reverse() ?? []),
    ]);
    const earlier = [...candidates].find((other) => continues(posting, other, threaded.includes(other)));

    const lineage = (earlier && lineages.get(earlier)) ?? [];
    lineage.push(posting);
    lineages.set(posting, lineage);
    for (const mail of mails) postingOf.set(mail, posting);
    for (const key of keys) if (!byKey.get(key)?.push(posting)) byKey.set(key, [posting]);
  }
  const found = joinReworded([...new Set(lineages.values())], threads, sentEarlier);
  const named = (id: string): Posting | undefined => postingOf.get(threads.keptFor.get(id) as MailOutline);
  return (links ? asTheUserSays(found, links, named) : found).map((lineage) =>
    numberVersions(lineage, threads),
  );
}

function asTheUserSays(
  found: Posting[][],
  { splits, joins }: Links,
  named: (id: string) => Posting | undefined,
): Posting[][] {
  const starts = new Set(splits.map(named));
  let lineages: Posting[][] = [];
  for (const lineage of found)
    lineage.forEach((posting, index) =>
      index === 0 || starts.has(posting) ? lineages.push([posting]) : lineages.at(-1)?.push(posting),
    );
  for (const pair of joins.map((ids) => ids.map(named))) {
    const joined = lineages.filter((lineage) => lineage.some((posting) => pair.includes(posting)));
    if (joined.length > 1)
      lineages = [
        ...lineages.filter((lineage) => !joined.includes(lineage)),
        joined.flat().sort(sentEarlier),
      ];
  }
  return lineages;
}

function continues(later: Posting, earlier: Posting, threaded: boolean): boolean {
  const [head, earlierHead] = [firstMailOf(later), firstMailOf(earlier)];
  if (changeId(head) !== undefined && changeId(head) === changeId(earlierHead)) return true;
  const sameSender = head.sender.email.toLowerCase() === earlierHead.sender.email.toLowerCase();
  const labelledLater = (later.version ?? 1) > (earlier.version ?? 1);
  const earlierMails = [...earlier.mails.values()];
  const earlierTitles = new Set(earlierMails.map(titleKey));
  const earlierPaths = new Set(earlierMails.flatMap(({ paths }) => paths));
  const mails = [...later.mails.values()];
  const sharedTitles = mails.filter((mail) => earlierTitles.has(titleKey(mail))).length;
  const sharesPaths =
    earlierPaths.size === 0 || mails.some(({ paths }) => paths.some((path) => earlierPaths.has(path)));
  const similar =
    (later.mails.has(0) && titleKey(head) === titleKey(earlierHead)) ||
    sharedTitles * 2 >= Math.min(mails.length, earlierMails.length);

  if (labelledLater) return (similar && (sameSender || threaded || sharesPaths)) || (threaded && sameSender);
  return similar && sameSender && (sharesPaths || threaded);
}

function numberVersions(lineage: Posting[], threads: Threads): Version[] {
  const versions: Version[] = [];
  lineage.forEach((posting, index) => {
    const previous = versions.at(-1);
    const repeatsLabel = previous && (posting.version ?? 1) <= previous.version;
    // An unlabelled resend takes the next number, unless a labelled version has that.
    const nextIsFree = lineage
      .slice(index + 1)
      .every(({ version = 1 }) => version === 1 || version > (previous?.version ?? 0) + 1);
    const version = !repeatsLabel
      ? (posting.version ?? 1)
      : previous.version + Number(nextIsFree && posting.version === undefined);
    const current: Version = {
      version,
      total: posting.total,
      mails: new Map(posting.mails),
      inherited: new Map(),
    };
    if (previous) completeReroll(current, previous, Boolean(repeatsLabel), threads);
    versions.push(current);
  });
  return versions;
}

/** Patches that were sent again in reply to the old ones replace those. The rest stand as they were. */
function completeReroll(current: Version, previous: Version, repeatsLabel: boolean, threads: Threads): void {
  if (current.mails.has(0)) return;
  const numberOf = new Map(Array.from(previous.mails, ([number, mail]) => [mail, number]));
  const sent = [...current.mails.values()];
  const answered = (mail: MailOutline): number | undefined =>
    threads
      .above(mail)
      .map((above) => numberOf.get(above))
      .find((number) => number !== undefined);

  const [lone] = sent;
  const replaced = lone && lone.number === undefined && sent.length === 1 ? answered(lone) : undefined;
  if (lone && replaced && previous.total > 1)
    [current.mails, current.total] = [new Map([[replaced, lone]]), previous.total];
  if (current.total !== previous.total) return;

  // A whole new version hangs from its own first patch, or from the old cover letter, and its gaps are real.
  const own = new Set(sent);
  const isPartial = sent.every(
    (mail) => !own.has(threads.parentOf(mail) as MailOutline) && (answered(mail) ?? 0) > 0,
  );
  const hasGaps =
    [...current.mails.keys()].filter((number) => isCounted(number, current.total)).length < current.total;
  if (!hasGaps || !(isPartial || repeatsLabel || (sent.length === 1 && lone && answered(lone) === 0))) return;
  for (const [number, mail] of previous.mails) {
    if (current.mails.has(number)) continue;
    current.mails.set(number, mail);
    current.inherited.set(number, previous.inherited.get(number) ?? previous.version);
  }
}
