import { z } from 'zod';
import { type Drafts, draftsSchema, mailIdSchema, objectIdSchema } from '../choice';
import { isDraftFact } from '../facts';
import type { ProblemView } from '../problem';
import { type Added, COLUMNS, type QueueRow, type ThreadMail, VIEWS, type View } from '../queue';
import { nothing, pathSchema, takes } from './request';

export interface PatchRow {
  id: string;
  /** 0 for the cover letter. */
  number: number;
  title: string;
  replies: string[];
  fromVersion?: number;
  /** Another mail of the series that has the same Message-ID, but not the same patch. */
  twin?: string;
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

/** A series, or a discussion, which has a thread and no versions. */
export interface SeriesView {
  id: string;
  archived: boolean;
  /** Oldest first. */
  versions: VersionView[];
  thread: ThreadMail[];
  /** For a pull request, or a bundle: the mail that asks. It has a thread and no versions too. */
  pullId?: string;
  unread: string[];
  /** The unread replies that are older than the newest version. */
  overtaken: string[];
}

export interface OpenedMail {
  /** The one series, or else the one discussion, that the mail holds. Mail that holds several is shown in the Queue. */
  inbox: { series: SeriesView[] };
  seriesId?: string;
  mailId?: string;
  /** The mail that a link named, to be shown first. */
  linkedId?: string;
  /** Absent if nothing could be read. */
  added?: Added;
  /** A dropped folder that is a repository, not mail. */
  repositoryFolder?: string;
  problems: ProblemView[];
}

export interface QueuePage {
  offset: number;
  total: number;
  rows: QueueRow[];
}

export interface QueueCounts {
  views: Record<View | 'series', number>;
  mails: number;
  /** The count is absent for a search that no longer works. */
  searches: { query: string; count?: number }[];
}

const sourceSchema = z.union([
  z.object({ path: pathSchema }),
  z.object({ name: z.string(), base64: z.string() }),
]);
export type MailSource = z.infer<typeof sourceSchema>;

const searchSchema = z.string().max(2000);
const count = z.number().int().min(0).max(1e9);

/** A search looks at all series, whatever their state; or under Discussions at those. */
const listSchema = z.object({
  view: z.enum(VIEWS),
  search: searchSchema,
  sort: z.object({ column: z.enum(COLUMNS), descending: z.boolean() }),
});
export type QueueList = z.infer<typeof listSchema>;

const triageSchema = z.union([
  z.object({ action: z.enum(['archive', 'read']), on: z.boolean() }),
  /** `until` is in seconds; 0 ends the snooze. */
  z.object({ action: z.literal('snooze'), until: z.number().int().min(0).max(1e11) }),
  z.object({
    action: z.literal('label'),
    label: z.string().regex(/^[^\s"][^\n\0"]{0,59}$/),
    on: z.boolean(),
  }),
]);
export type Triage = z.infer<typeof triageSchema>;

/** Where the user was. */
export const placeSchema = z.object({
  tab: z.enum(['queue', 'review', 'export']),
  list: listSchema,
  seriesId: mailIdSchema.optional(),
  versionId: mailIdSchema.optional(),
  mailId: mailIdSchema.optional(),
});
export type Place = z.infer<typeof placeSchema>;

/** Any mail of a series stands for it. */
const series = z.object({ seriesId: mailIdSchema });
const several = z.object({ ids: z.array(mailIdSchema) });

export const queueRequests = {
  openMail: takes(z.object({ sources: z.array(sourceSchema) })).gives<OpenedMail>(),
  cancelOpening: takes(nothing).gives<void>(),
  queueRows: takes(listSchema.extend({ offset: count, count: count.max(500) })).gives<QueuePage>(),
  queueIds: takes(listSchema).gives<string[]>(),
  queueCounts: takes(nothing).gives<QueueCounts>(),
  series: takes(series).gives<SeriesView | undefined>(),
  openSeries: takes(series).gives<Drafts>(),
  /** Sets the fields and comments that are given, and leaves all others as they are, but for those that are `forgotten`. */
  saveDrafts: takes(
    z.object({
      drafts: draftsSchema,
      forgotten: z.record(mailIdSchema, z.array(z.string().refine(isDraftFact))).optional(),
    }),
  ).gives<void>(),
  markRead: takes(several).gives<void>(),
  triage: takes(several.extend({ triage: triageSchema })).gives<{ undo: number }>(),
  /** Those that are in use, and those that all of these series have. */
  labels: takes(several).gives<{ all: string[]; common: string[] }>(),
  undoTriage: takes(z.object({ undo: count })).gives<void>(),
  joinSeries: takes(several).gives<void>(),
  splitSeries: takes(z.object({ versionId: mailIdSchema })).gives<void>(),
  /** Stores the diff that a reply suggests as a patch of its own. */
  openSuggestion: takes(z.object({ mailId: mailIdSchema })).gives<{ seriesId: string }>(),
  removeSeries: takes(several).gives<void>(),
  saveSeries: takes(several.extend({ path: pathSchema, overwrite: z.boolean() })).gives<{ mails: number }>(),
  saveSearch: takes(z.object({ query: searchSchema.min(1), isSaved: z.boolean() })).gives<void>(),
  place: takes(nothing).gives<Place | undefined>(),
  savePlace: takes(placeSchema).gives<void>(),
  /** For each commit that came from a stored patch, that patch. */
  patchesBehind: takes(z.object({ commits: z.array(objectIdSchema) })).gives<Record<string, string>>(),
};

export type QueueEvent =
  /** Mail, a state or a forecast has changed, other than by this page's last request. */
  | { kind: 'queue' }
  /** Long work on the store. Without `doing`, it has ended. */
  | { kind: 'queue-work'; doing?: 'adding' | 'threading' | 'history'; fraction: number };
