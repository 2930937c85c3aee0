/** A topic is a row of the queue: a series with all its versions and replies, or a thread that holds no series. */
import type { ThreadMail } from '../../../shared/queue';
import { toText } from '../bytes';
import { type SeriesVersion, groupMails, membersOf } from '../series/group';
import { otherMailLabel } from '../series/summary';
import { Threads } from '../series/threads';
import type { Links } from '../series/versions';
import { digestOf } from './diff-print';
import type { Entry } from './entry';
import { groupBy } from './landings';
import { type Standing, discussionStanding, seriesStanding } from './standing';

export interface MemberLayout {
  id: string;
  /** 0 for the cover letter. */
  number: number;
  title: string;
  messageId?: string;
  fromVersion?: number;
  replies: string[];
  /** Another mail of the series that has the same Message-ID, but not the same patch. */
  twin?: string;
}

export interface VersionLayout {
  /** The first mail that was sent for it. */
  id: string;
  title: string;
  sender: string;
  version: number;
  total: number;
  missing: number[];
  time: number;
  members: MemberLayout[];
}

export interface Layout {
  /** Oldest first; none for a discussion. */
  versions: VersionLayout[];
  thread: ThreadMail[];
  /** The first mail of the thread, if that is a pull request. */
  pullId?: string;
}

export interface Topic {
  id: string;
  layout: Layout;
  standing: Standing;
  /** A mail that was sent twice is shown as the first. */
  mails: { mail: Entry; shownAs: Entry; isCurrentPatch: boolean }[];
  paths: string[];
  /** Changes when the patches of the newest version do. */
  patchesKey: string;
}

const byText = (first: string, second: string): number => (first < second ? -1 : Number(first > second));

/** Mail that was really sent is ordered by what it says, so the order of its arrival counts for nothing. Saved files keep theirs. */
function inSettledOrder(entries: Entry[]): Entry[] {
  const sent = entries
    .filter(({ messageId }) => messageId)
    .sort(
      (first, second) =>
        first.time - second.time ||
        (first.number ?? 0) - (second.number ?? 0) ||
        byText(first.identity, second.identity),
    );
  const saved = entries
    .filter(({ messageId }) => !messageId)
    .sort((first, second) => first.index - second.index);
  return [...sent, ...saved].map((entry, index) => ({ ...entry, index }));
}

/** Patchwork's copy of a mail gives way to the mail itself, or else to its copy with the most trailers. By the ID of that one. */
function rebuiltCopies(entries: Entry[]): Map<string, Entry[]> {
  const rebuilt = new Set(entries.flatMap(({ isRebuilt, messageId }) => (isRebuilt && messageId) || []));
  const alike = entries.filter(({ messageId = '' }) => rebuilt.has(messageId));
  return new Map(
    Array.from(groupBy(alike, ({ messageId }) => messageId).values(), (copies) => {
      const best =
        copies.find(({ isRebuilt }) => !isRebuilt) ??
        copies.reduce((first, second) => (second.text.length > first.text.length ? second : first));
      return [best.id, copies.filter((copy) => copy !== best && copy.isRebuilt)];
    }),
  );
}

/** `entries` are all the mails that are tied to each other. */
export function topicsOf(entries: Entry[], links?: Links): Topic[] {
  const settled = inSettledOrder(entries);
  const rebuilt = rebuiltCopies(settled);
  const outdone = new Set([...rebuilt.values()].flat());
  const { series, other, duplicates, byId } = groupMails(
    settled.filter((entry) => !outdone.has(entry)),
    {
      areDistinct: true,
      links,
      staysReply: ({ quotesPatch }) => quotesPatch,
    },
  );
  const copies = groupBy(duplicates, ({ id }) => byId.get(id));
  const withCopies = (shown: Entry[], current: Entry[] = []): Topic['mails'] =>
    shown.flatMap((shownAs) =>
      [shownAs, ...(copies.get(shownAs) ?? [])]
        .flatMap((mail) => [mail, ...(rebuilt.get(mail.id) ?? [])])
        .map((mail) => ({
          mail,
          shownAs,
          isCurrentPatch: current.includes(shownAs),
        })),
    );

  const seriesTopics = series.map((versions): Topic => {
    const members = versions.flatMap(membersOf);
    const current = versions.slice(-1).flatMap(({ patches }) => patches.map(({ mail }) => mail));
    const mails = withCopies(
      [...new Set(members.flatMap(({ mail, replies }) => [mail, ...replies]))],
      current,
    );
    const posted = groupBy(new Set(members.map(({ mail }) => mail)), ({ messageId }) => messageId);
    const twinOf = (mail: Entry): Entry | undefined =>
      mail.messageId ? posted.get(mail.messageId)?.find((each) => each !== mail) : undefined;
    return {
      id: members[0]?.mail.identity ?? '',
      layout: { versions: versions.map((version) => versionLayout(version, twinOf)), thread: [] },
      standing: seriesStanding(
        versions,
        mails.map(({ mail }) => mail),
        members.some(({ mail }) => twinOf(mail)),
      ),
      mails,
      paths: [...new Set(members.flatMap(({ mail }) => mail.paths))].map((path) => toText(path)),
      patchesKey: digestOf(current.map(({ identity }) => identity).join()),
    };
  });
  const discussions = threadsAmong(other).map((thread): Topic => {
    const shown = thread.map(({ mail }) => mail);
    return {
      id: shown[0]?.identity ?? '',
      layout: {
        versions: [],
        thread: thread.map(({ mail, depth }) => threadMail(mail, depth)),
        pullId: shown[0]?.pull === undefined ? undefined : shown[0].id,
      },
      standing: discussionStanding(shown),
      mails: withCopies(shown),
      paths: [],
      patchesKey: '',
    };
  });
  return [...seriesTopics, ...discussions];
}

function versionLayout(
  series: SeriesVersion<Entry>,
  twinOf: (mail: Entry) => Entry | undefined,
): VersionLayout {
  const { title, version, total, missing } = series;
  const members = membersOf(series);
  const first = (members.find(({ fromVersion }) => !fromVersion) ?? members[0])?.mail as Entry;
  return {
    ...{ id: first.id, version, total, missing, time: first.time },
    title: toText(title) || (first.letter.source.split(/[\\/]/).at(-1) ?? ''),
    sender: toText(members[0]?.mail.sender.name ?? ''),
    members: members.map(({ mail, number, fromVersion, replies }) => ({
      ...{ id: mail.id, number, fromVersion, twin: twinOf(mail)?.id },
      title: toText(mail.title),
      messageId: mail.messageId && toText(mail.messageId),
      replies: replies.map(({ id }) => id),
    })),
  };
}

const threadMail = (mail: Entry, depth: number): ThreadMail => ({
  id: mail.id,
  subject: toText(mail.lead + mail.title),
  sender: toText(mail.sender.name),
  time: mail.time,
  depth,
  kind: otherMailLabel(mail),
});

/** Each thread with every mail below the one that it answers. Replies to a mail that is absent are one thread too. */
function threadsAmong(mails: Entry[]): { mail: Entry; depth: number }[][] {
  const threads = new Threads(mails, true);
  // A pull request is a row of its own, also where it was sent in answer to an earlier one.
  const children = groupBy(mails, (mail) => (mail.pull === undefined ? threads.parentOf(mail) : undefined));
  const placed = new Set<Entry>();
  const below = (root: Entry): { mail: Entry; depth: number }[] => {
    const [rows, stack] = [[] as { mail: Entry; depth: number }[], [{ mail: root, depth: 0 }]];
    for (let row = stack.pop(); row; row = stack.pop()) {
      if (placed.has(row.mail)) continue;
      placed.add(row.mail);
      rows.push(row);
      for (const mail of [...(children.get(row.mail) ?? [])].reverse())
        stack.push({ mail, depth: row.depth + 1 });
    }
    return rows;
  };
  // The roots come first. What is left after them answers itself in a circle.
  const trees = [...(children.get(undefined) ?? []), ...mails].map(below).filter((tree) => tree.length > 0);
  const byOrigin = groupBy(
    trees,
    ([top]) => (top?.mail.pull === undefined && top?.mail.ancestors.at(-1)) || top?.mail.identity,
  );
  return Array.from(byOrigin.values(), (some) => some.flat());
}
