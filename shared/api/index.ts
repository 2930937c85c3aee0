/** All that the page can ask of the service. Every request is checked against its schema. */
import { z } from 'zod';
import {
  type Drafts,
  applySettingsSchema,
  choiceSchema,
  draftSchema,
  draftsSchema,
  mailIdSchema,
  objectIdSchema,
} from '../choice';
import type { BaseView, ComparedPatch, MailDetail, MailDraft, SeriesForecast, TextHit } from './review';
import type { FileContents, FileView } from '../diff';
import type { CommitDetail, ExportPreview, ExportResult, ExportSetup, HistoryCommit } from '../export';
import { exportFormSchema, exportTargetSchema } from './export';
import type { InboxView, OpenedMail } from './queue';
import type { ProblemView } from '../problem';
import type { ConflictFile, RepositoryView, RunResult } from './repository';

const nothing = z.undefined();
const path = z
  .string()
  .min(1)
  .refine((text) => !text.includes('\0'));
const series = z.object({ seriesId: mailIdSchema });
const exportRequest = z.object({ commits: z.array(objectIdSchema), form: exportFormSchema });

export const preferencesSchema = z.object({
  sideBySide: z.boolean(),
  sidebarWidth: z.number().min(100).max(10_000),
  /** How much of the conflict editor's height the two sides take, in per cent. */
  sidesHeight: z.number().min(0).max(100),
  signOff: z.boolean(),
});
export type Preferences = z.infer<typeof preferencesSchema>;

export const DEFAULT_PREFERENCES: Preferences = {
  sideBySide: true,
  sidebarWidth: 360,
  sidesHeight: 45,
  signOff: false,
};

const sourceSchema = z.union([z.object({ path }), z.object({ name: z.string(), base64: z.string() })]);
export type MailSource = z.infer<typeof sourceSchema>;

export const requests = {
  start: nothing,
  savePreferences: preferencesSchema,
  createSample: nothing,
  openRepository: z.object({ path }),
  repository: nothing,
  saveText: z.object({ path, text: z.string(), overwrite: z.boolean() }),

  inbox: nothing,
  openMail: z.object({ sources: z.array(sourceSchema) }),
  cancelOpening: nothing,
  openSeries: series,
  saveDrafts: series.extend({ drafts: draftsSchema }),
  archiveSeries: series.extend({ archived: z.boolean() }),
  removeSeries: series,

  forecast: choiceSchema,
  cancelForecast: nothing,
  mailDetail: z.object({ mailId: mailIdSchema, choice: choiceSchema.optional() }),
  rawMail: z.object({ mailId: mailIdSchema }),
  fileContents: z.object({ token: z.string() }),
  findBase: choiceSchema,
  combinedDiff: choiceSchema,
  compareVersions: z.object({ from: mailIdSchema, to: mailIdSchema }),
  findText: z.object({ versionId: mailIdSchema, text: z.string().min(1) }),
  draftReply: z.object({ mailId: mailIdSchema, choice: choiceSchema, draft: draftSchema }),
  draftThanks: z.object({ versionId: mailIdSchema }),

  apply: z.object({ choice: choiceSchema, upTo: mailIdSchema.optional(), commit: z.boolean() }),
  resume: z.object({
    action: z.enum(['continue', 'allow-empty', 'skip', 'retry']),
    settings: applySettingsSchema,
  }),
  abort: nothing,
  quit: nothing,
  cancel: nothing,
  undo: nothing,
  recover: nothing,
  applyFittingHunks: nothing,
  conflictFile: z.object({ key: path }),
  saveConflictFile: z.object({ key: path, text: z.string(), version: z.string() }),
  resolveFile: z.object({ key: path, keep: z.enum(['result', 'ours', 'theirs']) }),

  history: z.object({ query: z.string(), skip: z.number().int().min(0) }),
  commitDetail: z.object({ id: objectIdSchema }),
  exportSetup: nothing,
  saveExportDraft: exportFormSchema,
  previewExport: exportRequest,
  writeExport: exportRequest.extend({ target: exportTargetSchema, path: z.string(), overwrite: z.boolean() }),
};

/** What the command line asked to open. */
export interface Launch {
  repository?: string;
  /** Whether the repository is merely the folder that the command was run in. */
  implied?: boolean;
  files: string[];
}

export interface Responses {
  start: { launch: Launch; recent: string[]; preferences: Preferences; problems: ProblemView[] };
  savePreferences: void;
  createSample: Launch;
  openRepository: { repository: RepositoryView; inbox: InboxView; recent: string[]; problems: ProblemView[] };
  repository: RepositoryView | undefined;
  saveText: void;

  inbox: InboxView;
  openMail: OpenedMail;
  cancelOpening: void;
  openSeries: Drafts;
  saveDrafts: void;
  archiveSeries: InboxView;
  removeSeries: InboxView;

  forecast: SeriesForecast;
  cancelForecast: void;
  mailDetail: MailDetail;
  rawMail: string;
  fileContents: FileContents;
  findBase: BaseView;
  combinedDiff: FileView[];
  compareVersions: ComparedPatch[];
  findText: TextHit[];
  draftReply: MailDraft;
  draftThanks: MailDraft;

  apply: RunResult;
  resume: RunResult;
  abort: void;
  quit: void;
  cancel: void;
  undo: { keptAs: string };
  recover: void;
  applyFittingHunks: void;
  conflictFile: ConflictFile;
  saveConflictFile: { version: string };
  resolveFile: void;

  history: { commits: HistoryCommit[]; more: boolean };
  commitDetail: CommitDetail;
  exportSetup: ExportSetup;
  saveExportDraft: void;
  previewExport: ExportPreview;
  writeExport: ExportResult;
}

export type Method = keyof typeof requests;
export type Input<M extends Method> = z.infer<(typeof requests)[M]>;

export type ServiceEvent =
  | { kind: 'changed' }
  | { kind: 'progress'; done: number; total: number }
  | { kind: 'output'; text: string }
  /** A forecast is taking a while. */
  | { kind: 'forecasting'; done: number; total: number }
  /** A long mailbox is being read. The first event lists what its start holds. */
  | { kind: 'reading'; fraction: number; preview?: InboxView };

export type Answer = { value: unknown } | { problem: ProblemView };

/** The two ends of the connection, whatever carries it. */
export interface ServiceEnd {
  call(method: string, input: unknown): Promise<Answer>;
}

export interface PageEnd {
  notify(event: ServiceEvent): void;
}
