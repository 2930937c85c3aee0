import type { ProblemView } from '../problem';
import type { OtherMailKind } from '../review';

export interface PatchRow {
  id: string;
  /** 0 for the cover letter. */
  number: number;
  title: string;
  replies: number;
  fromVersion?: number;
}

export interface VersionView {
  id: string;
  title: string;
  sender: string;
  version: number;
  total: number;
  missing: number[];
  cover?: PatchRow;
  patches: PatchRow[];
}

export interface SeriesView {
  id: string;
  archived: boolean;
  /** Oldest first. */
  versions: VersionView[];
}

export interface OtherMailRow {
  id: string;
  subject: string;
  sender: string;
  kind: OtherMailKind;
}

export interface InboxView {
  series: SeriesView[];
  other: OtherMailRow[];
  duplicates: number;
}

export interface OpenedMail {
  inbox: InboxView;
  /** The series, or else the other mail, to show now. */
  seriesId?: string;
  mailId?: string;
  /** A dropped folder that is a repository, not mail. */
  repositoryFolder?: string;
  problems: ProblemView[];
}
