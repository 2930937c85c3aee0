import { z } from 'zod';
import {
  type Anchor,
  type Choice,
  choiceSchema,
  draftSchema,
  editsSchema,
  mailIdSchema,
  objectIdSchema,
} from '../choice';
import type { FileContents, FileView } from '../diff';
import type { ProblemView } from '../problem';
import type { Landing } from '../queue';
import type { Forecast, Offer, RepairedLine } from '../review';
import { nothing, pathSchema, takes } from './request';

export interface PatchForecast {
  id: string;
  subject: string;
  taken: boolean;
  /** Absent without a repository. */
  forecast?: Forecast;
  landing?: Landing;
  added: number;
  removed: number;
  conflicts: string[];
  /** Why it fails. */
  problem?: ProblemView;
  /** The user's own work that is in its way. */
  obstacle?: ProblemView;
  /** The number of an unticked patch without which it does not apply. */
  needs?: number;
  /** It is ready but for a guess, or an author, that the user can give. */
  awaits?: 'guess' | 'author';
  /** The author's name, if that is one that a mailing list has made up. */
  listAuthor?: string;
}

export interface SeriesForecast {
  patches: PatchForecast[];
}

export interface StackForecast {
  /** What applies them all as one run. */
  choice: Choice;
  series: {
    id: string;
    title: string;
    version: number;
    total: number;
    missing: number[];
    patches: PatchForecast[];
  }[];
}

export interface TrailerView {
  line: string;
  origin: 'reply' | 'series';
  /** The reply's sender, where that is not the trailer's address. */
  foreignSender?: string;
}

export interface ReplyView {
  id: string;
  sender: string;
  date: string;
  text: string;
  suggestsDiff: boolean;
  /** What it says right below a quoted line. `line` is the reply's own, at which that ends. */
  comments: { anchor: Anchor; text: string; line: number }[];
}

export interface FixupView {
  path: string;
  /** From the mail's file to the user's; or if it no longer `fits`, the diff that stands in for the mail's. */
  file: FileView;
  fits: boolean;
  /** The same as a comment. */
  suggestion?: { anchor: Anchor; text: string };
}

export interface OpenedFixup {
  token: string;
  before: string;
  after: string;
  warning?: string;
}

export interface MailDetail {
  id: string;
  subject: string;
  author: { name: string; email: string };
  date: string;
  /** The commit message below the subject, without trailers from replies. */
  body: string;
  /** What the author wrote below the `---`. */
  remarks: string;
  trailers: TrailerView[];
  notes: string[];
  offers: Offer[];
  repairedLines: RepairedLine[];
  warnings: string[];
  problem?: ProblemView;
  files: FileView[];
  fixups: FixupView[];
  /** It is a reply in a discussion, whose diff can be opened as a patch. */
  suggestsDiff: boolean;
  replies: ReplyView[];
}

export interface BaseView {
  /** A commit on which the whole series applies as it stands. */
  found?: { commit: string; name: string; behind?: number };
  missingPrerequisites: string[];
}

export interface ComparedPatch {
  status: 'same' | 'changed' | 'new' | 'gone';
  title: string;
  oldNumber?: number;
  newNumber?: number;
  file: FileView;
}

export interface TextHit {
  mailId: string;
  number: number;
  /** Absent for a hit in the message. */
  path?: string;
  patchLine?: number;
  text: string;
}

export interface MailDraft {
  fileName: string;
  text: string;
}

export const reviewRequests = {
  forecast: takes(choiceSchema).gives<SeriesForecast>(),
  forecastStack: takes(
    choiceSchema.pick({ settings: true, target: true }).extend({ ids: z.array(mailIdSchema).min(1) }),
  ).gives<StackForecast>(),
  fetchForForecast: takes(choiceSchema).gives<void>(),
  warmUp: takes(nothing).gives<void>(),
  cancelForecast: takes(nothing).gives<void>(),
  mailDetail: takes(z.object({ mailId: mailIdSchema, choice: choiceSchema.optional() })).gives<MailDetail>(),
  rawMail: takes(z.object({ mailId: mailIdSchema })).gives<string>(),
  fileContents: takes(z.object({ token: z.string() })).gives<FileContents>(),
  openFixup: takes(
    z.object({ choice: choiceSchema, mailId: mailIdSchema, path: z.string() }),
  ).gives<OpenedFixup>(),
  /** Gives no diff for the mail's own text. */
  makeFixup: takes(z.object({ token: z.string(), text: z.string() })).gives<{ diff?: string }>(),
  findBase: takes(choiceSchema).gives<BaseView>(),
  combinedDiff: takes(choiceSchema).gives<FileView[]>(),
  compareVersions: takes(z.object({ from: mailIdSchema, to: mailIdSchema })).gives<ComparedPatch[]>(),
  compareWithCommit: takes(z.object({ mailId: mailIdSchema, commit: objectIdSchema })).gives<ComparedPatch>(),
  findText: takes(z.object({ versionId: mailIdSchema, text: z.string().min(1) })).gives<TextHit[]>(),
  draftReply: takes(
    z.object({ mailId: mailIdSchema, choice: choiceSchema, draft: draftSchema }),
  ).gives<MailDraft>(),
  draftThanks: takes(z.object({ versionId: mailIdSchema })).gives<MailDraft>(),
  /** If a list has rewritten the mail's sender, all their patches get this author; without one, the author that is offered. */
  rememberAuthor: takes(z.object({ mailId: mailIdSchema, author: editsSchema.shape.author })).gives<{
    isRemembered: boolean;
  }>(),
  saveText: takes(z.object({ path: pathSchema, text: z.string(), overwrite: z.boolean() })).gives<void>(),
};

/** A forecast is taking a while. */
export type ReviewEvent = { kind: 'forecasting'; done: number; total: number };
