/** Finds the earlier version of a series whose title has changed: by sender, time, paths, changed lines and links. */
import { type Posting, firstMailOf } from './postings';
import { haveOneSender } from './replies';
import { stemsOf } from './sketch';
import type { MailOutline } from './summary';
import type { Threads } from './threads';

const DAY = 86_400;
const PERIOD = 30 * DAY;
const PERIODS_BACK = 2;
// More clues find few more versions, and make the queue regroup much more for each new mail.
const PATCHES_WITH_CLUES = 3;
const LINES_AS_CLUES = 3;
const LINK_SCORE = 10;
const MOST_CANDIDATES_BY_CLUE = 20;

/**
 * Only postings that share a clue are compared, and the queue ties mail by the same clues. A later version also has those
 * of the periods before its own, so that a sender's first versions are not all tied to each other in a chain.
 */
export function rewordingClues(mail: MailOutline): string[] {
  const { sender, time, version = 1, number = 0, total = 1, title, sample = [] } = mail;
  if (Number.isNaN(time)) return [];
  const now = Math.floor(time / PERIOD);
  const periods = Array.from({ length: version > 1 ? PERIODS_BACK + 1 : 1 }, (_, index) => now - index);
  const stems = number === 0 || total === 1 ? stemsOf(title) : [];
  const phrases = stems.slice(stems.length > 2 ? 2 : 1).map((_, index) =>
    stems
      .slice(index, index + 3)
      .sort()
      .join(),
  );
  const clues = [...(number <= PATCHES_WITH_CLUES ? sample.slice(0, LINES_AS_CLUES) : []), ...phrases];
  return periods.flatMap((period) => clues.map((clue) => `${sender.email.toLowerCase()} ${period} ${clue}`));
}

/** What two sets have in common, as a share of the smaller and of the larger. */
function overlap<T>(first: T[], second: T[]): { least: number; most: number; count: number } {
  const [ours, theirs] = [new Set(first), new Set(second)];
  const count = [...ours].filter((each) => theirs.has(each)).length;
  const share = (size: number): number => count / (size || 1);
  return {
    count,
    most: share(Math.min(ours.size, theirs.size)),
    least: share(Math.max(ours.size, theirs.size)),
  };
}

/** 0 for postings that are not versions of each other. */
function likeness(later: Posting, earlier: Posting, isLinked: boolean): number {
  const [head, earlierHead] = [firstMailOf(later), firstMailOf(earlier)];
  const compare = <T>(of: (mail: MailOutline) => T[]): ReturnType<typeof overlap> =>
    overlap([...later.mails.values()].flatMap(of), [...earlier.mails.values()].flatMap(of));
  const lines = compare(({ sample = [] }) => sample);
  const paths = compare((mail) => mail.paths);
  const words = overlap(stemsOf(head.title), stemsOf(earlierHead.title));
  const title = (words.least + words.most) / 2;
  const days = (head.time - earlierHead.time) / DAY;
  const isNext = (later.version ?? 1) === (earlier.version ?? 1) + 1;
  const score = lines.least + lines.most + title + paths.least / 2 + Number(isNext) / 4 + 0.5 / (1 + days);
  if (isLinked) return haveOneSender(head, earlierHead) || paths.count > 0 ? LINK_SCORE + score : 0;
  const hasDiffs = [later, earlier].every(({ mails }) => [...mails.values()].some(({ hasDiff }) => hasDiff));
  if (!haveOneSender(head, earlierHead) || (hasDiffs && paths.count === 0)) return 0;
  // A sender's unrelated patches often share a file, and a line or half a title, but seldom more.
  const isAlike =
    (lines.least >= 0.4 && lines.count >= 2) ||
    (lines.most >= 0.2 && title >= (lines.count >= 2 ? 0.4 : 0.6)) ||
    (title >= 0.75 && words.count >= (lines.count > 0 ? 2 : 3)) ||
    (isNext && days < 14 && lines.most >= 0.25 && lines.count >= 10);
  return isAlike ? score : 0;
}

/** Joins lineages, each of which is in the order of `sentEarlier`. */
export function joinReworded(
  given: Posting[][],
  threads: Threads,
  sentEarlier: (first: Posting, second: Posting) => number,
): Posting[][] {
  const labelOf = (posting: Posting | undefined): number => posting?.version ?? 1;
  const orphans = given.flatMap(([first]) => (first && labelOf(first) > 1 ? [first] : [])).sort(sentEarlier);
  if (orphans.length === 0 || given.length === 1) return given;
  const lineages = new Map(given.flatMap((lineage) => lineage.map((posting) => [posting, lineage] as const)));
  const cluesOf = ({ mails }: Posting): Set<string> => new Set([...mails.values()].flatMap(rewordingClues));
  const [byClue, postingOf] = [new Map<string, Posting[]>(), new Map<MailOutline, Posting>()];
  for (const posting of [...lineages.keys()].sort(sentEarlier)) {
    for (const clue of cluesOf(posting)) if (!byClue.get(clue)?.push(posting)) byClue.set(clue, [posting]);
    for (const mail of posting.mails.values()) postingOf.set(mail, posting);
  }

  for (const orphan of orphans) {
    const own = lineages.get(orphan) ?? [];
    const { time, earlier: links = [] } = firstMailOf(orphan);
    const isBefore = (posting: Posting): boolean =>
      labelOf(posting) < labelOf(orphan) && firstMailOf(posting).time <= time;
    // A series that has such a version already has gone on without this one.
    const hasRoom = (lineage: Posting[]): boolean =>
      lineage !== own &&
      lineage.every((posting) => isBefore(posting) || labelOf(posting) > labelOf(own.at(-1)));
    const linked = links.flatMap((id) => postingOf.get(threads.named(id) as MailOutline) ?? []);
    const clued = [...cluesOf(orphan)].flatMap(
      (clue) => byClue.get(clue)?.slice(0, MOST_CANDIDATES_BY_CLUE) ?? [],
    );
    const [best] = [...new Set([...linked, ...clued])]
      .filter((posting) => isBefore(posting) && hasRoom(lineages.get(posting) ?? own))
      .map((posting) => ({ posting, score: likeness(orphan, posting, linked.includes(posting)) }))
      .filter(({ score }) => score > 0)
      .sort((first, second) => second.score - first.score);
    const joined = best ? [...(lineages.get(best.posting) ?? []), ...own].sort(sentEarlier) : [];
    for (const posting of joined) lineages.set(posting, joined);
  }
  return [...new Set(lineages.values())];
}
