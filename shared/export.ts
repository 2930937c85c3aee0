export const COVER_PLACEHOLDERS = { subject: '*** SUBJECT HERE ***', body: '*** BLURB HERE ***' };

export interface HistoryCommit {
  id: string;
  subject: string;
  author: string;
  seconds: number;
  refs: string[];
  isMerge: boolean;
}

export interface ExportFinding {
  level: 'error' | 'warning' | 'note';
  text: string;
}
