import type { FileView } from './diff';
import type { ExportForm } from './api/export';
import type { ProblemView } from './problem';

export const COVER_PLACEHOLDERS = { subject: '*** SUBJECT HERE ***', body: '*** BLURB HERE ***' };

export interface HistoryCommit {
  id: string;
  subject: string;
  author: string;
  seconds: number;
  refs: string[];
  isMerge: boolean;
}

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

export interface ExportFinding {
  level: 'error' | 'warning' | 'note';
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
