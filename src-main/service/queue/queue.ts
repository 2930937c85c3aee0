import type { QueueView, PatchRow, VersionView } from '../../../shared/api/queue';
import type { Drafts } from '../../../shared/choice';
import { toText } from '../../engine/bytes';
import type { Letter } from '../../engine/mail/letter';
import { Problem } from '../../engine/problem';
import { type Grouping, type SeriesMail, type SeriesVersion, groupMails } from '../../engine/series/group';
import { type MailSummary, otherMailLabel, summarise } from '../../engine/series/summary';

export const membersOf = ({ cover, patches }: SeriesVersion): SeriesMail[] =>
  cover ? [cover, ...patches] : patches;

/** A version is known by the first mail that was sent for it, and a series by its oldest version. */
export const versionIdOf = (version: SeriesVersion): string =>
  membersOf(version).find(({ fromVersion }) => !fromVersion)?.mail.id ?? '';

export const seriesIdOf = (versions: SeriesVersion[]): string =>
  versions.slice(0, 1).map(versionIdOf).join('');

/** Every mail of a series, replies included. */
export const mailsOf = (versions: SeriesVersion[]): MailSummary[] => [
  ...new Set(versions.flatMap(membersOf).flatMap(({ mail, replies }) => [mail, ...replies])),
];

/** The mails that are open, their series, and what the user has noted on them. */
export class Queue {
  drafts: Drafts = {};
  /** The IDs of the mails in archived series. */
  readonly archived = new Set<string>();
  /** Counts the changes, so that a plan knows when it is stale. */
  revision = 0;
  private summaries: MailSummary[] = [];
  private grouping: Grouping = groupMails([]);
  private nextIndex = 0;

  /** Returns the IDs under which the letters are now known. */
  add(letters: Letter[]): string[] {
    return this.addSummaries(letters.map(this.newBatch()));
  }

  /** Gives what summarises the letters that are opened together. */
  newBatch(): (letter: Letter) => MailSummary {
    const batch = this.nextIndex;
    return (letter) => summarise({ batch, ...letter }, this.nextIndex++);
  }

  addSummaries(mails: MailSummary[]): string[] {
    const fresh = mails.filter(({ id }) => !this.grouping.byId.has(id));
    if (fresh.length > 0) this.regroup([...this.summaries, ...fresh]);
    return mails.flatMap(({ id }) => this.find(id)?.id ?? []);
  }

  remove(ids: Set<string>): void {
    for (const id of ids) {
      delete this.drafts[id];
      this.archived.delete(id);
    }
    this.regroup(this.summaries.filter(({ id }) => !ids.has(this.find(id)?.id ?? id)));
  }

  find(mailId: string): MailSummary | undefined {
    return this.grouping.byId.get(mailId);
  }

  mail(mailId: string): MailSummary {
    return this.find(mailId) ?? gone('mail');
  }

  get allSeries(): SeriesVersion[][] {
    return this.grouping.series;
  }

  series(seriesId: string): SeriesVersion[] {
    return this.seriesWith(seriesId) ?? gone('series');
  }

  seriesWith(mailId: string): SeriesVersion[] | undefined {
    return this.allSeries.find((versions) => mailsOf(versions).some(({ id }) => id === mailId));
  }

  version(versionId: string): SeriesVersion {
    const versions = this.series(versionId);
    return versions.find((version) => versionIdOf(version) === versionId) ?? gone('version');
  }

  view(): QueueView {
    return queueView(this.grouping, this.archived);
  }

  private regroup(summaries: MailSummary[]): void {
    this.summaries = summaries;
    this.grouping = groupMails(summaries);
    this.revision++;
  }
}

export function queueView({ series, other, duplicates }: Grouping, archived: Set<string>): QueueView {
  return {
    series: series.map((versions) => ({
      id: seriesIdOf(versions),
      archived: versions
        .slice(-1)
        .flatMap(membersOf)
        .every(({ mail }) => archived.has(mail.id)),
      versions: versions.map(versionView),
    })),
    other: other.map((mail) => ({
      id: mail.id,
      subject: toText(mail.subject),
      sender: toText(mail.sender.name),
      kind: otherMailLabel(mail),
    })),
    duplicates: duplicates.length,
  };
}

function gone(what: string): never {
  throw new Problem('state', `that ${what} is no longer open`);
}

const patchRow = ({ number, mail, replies, fromVersion }: SeriesMail): PatchRow => ({
  id: mail.id,
  number,
  title: toText(mail.title),
  replies: replies.length,
  fromVersion,
});

function versionView(version: SeriesVersion): VersionView {
  const { title, total, missing, cover, patches } = version;
  const first = (cover ?? patches[0])?.mail;
  return {
    id: versionIdOf(version),
    title: toText(title) || (first?.letter.source.split(/[\\/]/).at(-1) ?? ''),
    sender: toText(first?.sender.name ?? ''),
    version: version.version,
    total,
    missing,
    cover: cover && patchRow(cover),
    patches: patches.map(patchRow),
  };
}
