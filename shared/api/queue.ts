import { z } from 'zod';
import { type Drafts, draftsSchema, mailIdSchema } from '../choice';
import type { ProblemView } from '../problem';
import type { OtherMailKind } from '../review';
import { nothing, pathSchema, takes } from './request';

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

export interface QueueView {
  series: SeriesView[];
  other: OtherMailRow[];
  duplicates: number;
}

export interface OpenedMail {
  inbox: QueueView;
  /** The series, or else the other mail, to show now. */
  seriesId?: string;
  mailId?: string;
  /** A dropped folder that is a repository, not mail. */
  repositoryFolder?: string;
  problems: ProblemView[];
}

const sourceSchema = z.union([
  z.object({ path: pathSchema }),
  z.object({ name: z.string(), base64: z.string() }),
]);
export type MailSource = z.infer<typeof sourceSchema>;

const series = z.object({ seriesId: mailIdSchema });

export const queueRequests = {
  inbox: takes(nothing).gives<QueueView>(),
  openMail: takes(z.object({ sources: z.array(sourceSchema) })).gives<OpenedMail>(),
  cancelOpening: takes(nothing).gives<void>(),
  openSeries: takes(series).gives<Drafts>(),
  saveDrafts: takes(series.extend({ drafts: draftsSchema })).gives<void>(),
  archiveSeries: takes(series.extend({ archived: z.boolean() })).gives<QueueView>(),
  removeSeries: takes(series).gives<QueueView>(),
};

/** A long mailbox is being read. The first event lists what its start holds. */
export type QueueEvent = { kind: 'reading'; fraction: number; preview?: QueueView };
