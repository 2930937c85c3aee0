import { z } from 'zod';
import { objectIdSchema } from '../choice';
import type { FileView } from '../diff';
import type { ExportFinding, HistoryCommit } from '../export';
import type { ProblemView } from '../problem';
import { nothing, takes } from './request';

const count = z.number().int().min(0).max(1e6);

export const exportFormSchema = z.object({
  prefix: z.string(),
  version: count,
  rfc: z.boolean(),
  base: z.string(),
  recordBase: z.boolean(),
  to: z.string(),
  cc: z.string(),
  coverLetter: z.boolean(),
  coverSubject: z.string(),
  coverBody: z.string(),
  /** Text for below the `---`, by the commit's subject, so that it outlasts a rebase. */
  notes: z.record(z.string(), z.string()),
  thread: z.enum(['none', 'shallow', 'deep']),
  rangeDiff: z.boolean(),
  interdiff: z.boolean(),
  signOff: z.boolean(),
  from: z.string(),
  forceInBodyFrom: z.boolean(),
  inReplyTo: z.string(),
  headers: z.string(),
  signature: z.string(),
  numbering: z.enum(['auto', 'always', 'never']),
  startNumber: count,
  keepSubject: z.boolean(),
  attach: z.enum(['none', 'attachment', 'inline']),
  gitNotes: z.boolean(),
  encodeHeaders: z.boolean(),
  zeroCommit: z.boolean(),
  stat: z.boolean(),
  binary: z.boolean(),
  context: count.optional(),
  renames: z.enum(['config', 'off', 'renames', 'copies']),
  breakRewrites: z.boolean(),
  suffix: z.string().regex(/^[^/\\]*$/),
  numberedFiles: z.boolean(),
  filenameMaxLength: count,
});
export type ExportForm = z.infer<typeof exportFormSchema>;

export const exportTargetSchema = z.enum(['files', 'mbox', 'mboxrd', 'clipboard', 'bundle']);
export type ExportTarget = z.infer<typeof exportTargetSchema>;

export interface CommitDetail extends HistoryCommit {
  body: string;
  files: FileView[];
}

export interface ExportSetup {
  form: ExportForm;
  /** The commits that are not upstream yet. */
  ticked: string[];
  /** The versions that this branch has been exported as. */
  sentVersions: number[];
  folder: string;
  problem?: ProblemView;
}

export interface PreviewMail {
  /** The commit's subject; absent for the cover letter. */
  subject?: string;
  fileName: string;
  /** Such as "[PATCH v2 0/3]". */
  tag: string;
  text: string;
}

export interface ExportPreview {
  mails: PreviewMail[];
  findings: ExportFinding[];
  /** Set if the mails were read back and gave each commit's tree: what they were applied on. */
  checkedOn?: string;
  isContiguous: boolean;
  suggestedCc: string[];
}

export interface ExportResult {
  count: number;
  /** The folder or file that was written. */
  path?: string;
  clipboard?: string;
  /** What to run next. */
  command?: string;
}

const exportRequest = z.object({ commits: z.array(objectIdSchema), form: exportFormSchema });

export const exportRequests = {
  history: takes(z.object({ query: z.string(), skip: z.number().int().min(0) })).gives<{
    commits: HistoryCommit[];
    more: boolean;
  }>(),
  commitDetail: takes(z.object({ id: objectIdSchema })).gives<CommitDetail>(),
  exportSetup: takes(nothing).gives<ExportSetup>(),
  saveExportDraft: takes(exportFormSchema).gives<void>(),
  previewExport: takes(exportRequest).gives<ExportPreview>(),
  writeExport: takes(
    exportRequest.extend({ target: exportTargetSchema, path: z.string(), overwrite: z.boolean() }),
  ).gives<ExportResult>(),
};
