/** A posting is the mails that were sent together: one version of one series, or a part of one. */
import { isCounted, withAddedPatches } from './additions';
import type { MailOutline } from './summary';
import type { Threads } from './threads';

export interface Posting {
  /** As labelled. */
  version?: number;
  total: number;
  /** By number, with the cover letter as 0. An added patch has the number in its tag, such as 1.5. */
  mails: Map<number, MailOutline>;
}

const HOUR = 3600;
const LONGEST_SENDING = 48 * HOUR;
const LEAST_AFFINITY = 20;
// In an archive, comparing each mail with every posting would take quadratic time.
const MOST_COMPARED_BLINDLY = 50;
const NEAR_IN_INPUT = 100;

export const firstMailOf = ({ mails }: Posting): MailOutline =>
  mails.get(Math.min(...mails.keys())) as MailOutline;

/** A cover letter that was written by hand may miscount the patches that were sent with it. */
function correctCovers(mails: MailOutline[], threads: Threads): void {
  const totals = new Map<MailOutline, Set<number | undefined>>();
  for (const mail of mails.filter(({ number }) => number)) {
    const cover = threads.parentOf(mail);
    const isSentWith = cover?.number === 0 && !cover.isReply && Math.abs(mail.time - cover.time) < HOUR;
    if (isSentWith) totals.set(cover, (totals.get(cover) ?? new Set<number | undefined>()).add(mail.total));
  }
  for (const [cover, counted] of totals) if (counted.size === 1) [cover.total] = counted;
}

export function findPostings(mails: MailOutline[], threads: Threads): Posting[] {
  correctCovers(mails, threads);
  const numbered = mails.filter(({ number, total = 0 }) => number !== undefined && isCounted(number, total));
  const postings = withAddedPatches(numberedPostings(numbered, threads), mails, threads);
  const inSeries = new Set(postings.flatMap((posting) => [...posting.mails.values()]));
  return [...postings, ...unnumberedPostings(mails.filter((mail) => !inSeries.has(mail) && mail.hasDiff))];
}

/** Lower numbers are placed first, so that each mail finds the ones that it follows. */
function numberedPostings(mails: MailOutline[], threads: Threads): Posting[] {
  const byTotal = new Map<number, Posting[]>();
  const byClue = new Map<string, Set<Posting>>();
  for (const mail of [...mails].sort(
    (first, second) => (first.number ?? 0) - (second.number ?? 0) || first.index - second.index,
  )) {
    const { number = 0, total = 0, version } = mail;
    const postings = byTotal.get(total) ?? [];
    byTotal.set(total, postings);
    let best: Posting | undefined;
    let bestAffinity = LEAST_AFFINITY - 1e-9;
    const candidates =
      postings.length <= MOST_COMPARED_BLINDLY
        ? postings
        : new Set(
            [0, -1, 1]
              .flatMap((shift) => cluesOf(mail, shift))
              .flatMap((clue) => [...(byClue.get(clue) ?? [])]),
          );
    for (const posting of candidates) {
      const score = posting.mails.has(number) ? 0 : affinity(mail, posting, threads);
      if (score > bestAffinity) [best, bestAffinity] = [posting, score];
    }
    if (!best) postings.push((best = { version, total, mails: new Map() }));
    best.mails.set(number, mail);
    for (const clue of cluesOf(mail, 0)) byClue.set(clue, (byClue.get(clue) ?? new Set<Posting>()).add(best));
  }
  return [...byTotal.values()].flat();
}

/** What mails of one posting share: a thread, a place in the input, or a sender and a time. `shift` looks next door. */
function cluesOf({ total, messageId, ancestors, index, sender, time }: MailOutline, shift: number): string[] {
  const thread = shift === 0 ? [messageId ?? [], ancestors].flat().map((id) => `<${id}>`) : [];
  const place = Math.floor(index / NEAR_IN_INPUT) + shift;
  const period = Math.floor(time / LONGEST_SENDING) + shift;
  return [...thread, place, `${sender.email.toLowerCase()} ${period}`].map((clue) => `${total} ${clue}`);
}

/** How strongly `mail` belongs with the mails of `posting`, which all have lower numbers. */
function affinity(mail: MailOutline, posting: Posting, threads: Threads): number {
  const parent = threads.parentOf(mail);
  const repliesToMember = parent !== undefined && posting.mails.get(parent.number ?? -1) === parent;
  // Some senders label only the cover letter with its version.
  const inheritsVersion = mail.version === undefined && repliesToMember && parent.number === 0;
  if ((mail.version ?? 1) !== (posting.version ?? 1) && !inheritsVersion) return 0;

  const previous = [...posting.mails.values()].at(-1) as MailOutline;
  const apart = Math.abs(mail.time - previous.time);
  const nearInTime = Number.isNaN(apart) ? 0 : 1 / (1 + apart / HOUR);
  const nearInInput =
    1 / (1 + Math.abs(mail.index - previous.index - ((mail.number ?? 0) - (previous.number ?? 0))));
  const sameSender = mail.sender.email.toLowerCase() === previous.sender.email.toLowerCase();
  const closeness =
    nearInTime + nearInInput + Number(sameSender) + Number(mail.letter.source === previous.letter.source) / 2;

  if (repliesToMember) return 100 + closeness;
  if (mail.ancestors.some((id) => previous.ancestors.includes(id)) && (sameSender || apart < HOUR))
    return 60 + closeness;
  // Files from format-patch have no Message-ID, and carry each commit's own author and date.
  if (!mail.messageId || !previous.messageId) return 30 + closeness + 3 * nearInInput;
  // A client broke the threading. A mail that answers another series' cover letter is not one of those.
  const belongsElsewhere =
    parent?.number === 0 && parent.total === mail.total && (parent.version ?? 1) === (mail.version ?? 1);
  if (belongsElsewhere) return 0;
  return (sameSender && !(apart > LONGEST_SENDING)) || (apart < 120 && nearInInput === 1 && !parent)
    ? LEAST_AFFINITY + closeness
    : 0;
}

/** A mail that was really sent stands alone. Saved commits that come together are a series in the order given. */
function unnumberedPostings(mails: MailOutline[]): Posting[] {
  const postings: Posting[] = [];
  const open = new Map<number, Posting>();
  for (const mail of mails) {
    const current = mail.messageId ? undefined : open.get(mail.version ?? 1);
    const isNewVersion = [...(current?.mails.values() ?? [])].some(
      (other) =>
        other.title === mail.title &&
        other.letter.source !== mail.letter.source &&
        other.paths.some((path) => mail.paths.includes(path)),
    );
    const cameTogether = current?.mails.get(1)?.letter.batch === mail.letter.batch;
    if (current && cameTogether && !isNewVersion) {
      current.mails.set(++current.total, mail);
      continue;
    }
    const posting = { version: mail.version, total: 1, mails: new Map([[1, mail]]) };
    postings.push(posting);
    if (!mail.messageId) open.set(mail.version ?? 1, posting);
  }
  return postings;
}
