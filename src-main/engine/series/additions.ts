/** Patches that are added to a series after it was sent: "3/2" at its end, and "1.5/2" between two. */
import type { Posting } from './postings';
import { haveOneSender } from './replies';
import type { MailOutline } from './summary';
import type { Threads } from './threads';
import type { Version } from './versions';

const MOST_ADDED = 20;
// Without a thread, only mails so near are tied to each other (queue/ties.ts).
const LONGEST_UNTHREADED = 86_400;

/** Whether `total` counts that number. */
export const isCounted = (number: number, total: number): boolean =>
  total > 0 && number <= total && Number.isInteger(number);

export function withAddedPatches(postings: Posting[], mails: MailOutline[], threads: Threads): Posting[] {
  const added = mails.filter(
    ({ hasDiff, number, total = 0 }) =>
      hasDiff &&
      number !== undefined &&
      total > 0 &&
      !isCounted(number, total) &&
      number <= total + MOST_ADDED,
  );
  const postingOf = new Map(
    postings.flatMap((posting) => Array.from(posting.mails.values(), (mail) => [mail, posting] as const)),
  );
  const all = new Set(postings);
  const postingsAbove = (mail: MailOutline): Posting[] =>
    threads.above(mail).flatMap((above) => postingOf.get(above) ?? []);
  const join = (mail: MailOutline, posting: Posting): void => {
    posting.mails.set(mail.number ?? 0, mail);
    postingOf.set(mail, posting);
    all.add(posting);
  };

  for (const mail of added) {
    const { number = 0, total = 0, version } = mail;
    const isOpen = (posting: Posting): boolean =>
      !posting.mails.has(number) && (version === undefined || version === (posting.version ?? 1));
    const isSentAfter = (posting: Posting): boolean =>
      [...posting.mails.values()].some((other) =>
        mail.messageId
          ? haveOneSender(mail, other) &&
            mail.time >= other.time &&
            mail.time - other.time < LONGEST_UNTHREADED
          : !other.messageId && other.letter.batch === mail.letter.batch,
      );
    const above = postingsAbove(mail).find((posting) => posting.total === total);
    const home =
      above ??
      postings.findLast((posting) => posting.total === total && isOpen(posting) && isSentAfter(posting));
    // One that is sent again is a partial reroll.
    if (home) join(mail, isOpen(home) ? home : { version, total, mails: new Map() });
  }

  // An author may also count the new patch in: "3/3" in answer to "2/2".
  for (const posting of postings) {
    const mail = posting.mails.size === 1 && posting.total > 2 ? posting.mails.get(posting.total) : undefined;
    const [home] = mail ? postingsAbove(mail) : [];
    if (
      !mail ||
      home?.total !== posting.total - 1 ||
      home.version !== posting.version ||
      home.mails.has(posting.total)
    )
      continue;
    if ([...home.mails.values()].some((other) => other.title === mail.title || !haveOneSender(mail, other)))
      continue;
    all.delete(posting);
    join(mail, home);
  }
  return [...all];
}

/** Counts the added patches in, so that the numbers are whole and end at the total. */
export function renumbered<Mail>(version: Version<Mail>): Version<Mail> {
  const numbers = [...version.mails.keys()];
  if (numbers.every((number) => isCounted(number, version.total))) return version;
  const between = numbers.filter((number) => !Number.isInteger(number));
  const placeOf = (number: number): number =>
    Math.floor(number) + between.filter((other) => other <= number).length;
  const moved = <Value>(byNumber: Map<number, Value>): Map<number, Value> =>
    new Map(Array.from(byNumber, ([number, value]) => [placeOf(number), value]));
  return {
    ...version,
    total: placeOf(Math.max(version.total, ...numbers)),
    mails: moved(version.mails),
    inherited: moved(version.inherited),
  };
}
