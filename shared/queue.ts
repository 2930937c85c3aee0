/** The queue's words, which the engine, the command line and the page share. */
import type { CheckTally } from './checks';
import type { CommentTally } from './past';
import type { OtherMailKind } from './review';
import type { SignatureNote } from './signature';
import type { PatchworkSummary } from './sources';

/** A series is in the first of these that fits. */
export const SERIES_STATES = [
  'archived',
  'snoozed',
  'landed',
  'partial',
  'stale',
  'waiting',
  'open',
] as const;
export type TopicState = (typeof SERIES_STATES)[number] | 'discussion';

export const VIEWS = [
  'turn',
  'ready',
  'waiting',
  'mine',
  'snoozed',
  'landed',
  'stale',
  'archived',
  'discussions',
] as const;
export type View = (typeof VIEWS)[number];

export const COLUMNS = ['title', 'sender', 'patches', 'forecast', 'reviewed', 'checks', 'last'] as const;
export type Column = (typeof COLUMNS)[number];

/** How it is known that a commit came from a patch, strongest first. */
export const EVIDENCE = ['record', 'trailer', 'patch-id', 'likeness'] as const;
export type Evidence = (typeof EVIDENCE)[number];

export interface Landing {
  commit: string;
  evidence: Evidence;
  /** The commit changes other lines than the patch does. */
  changed: boolean;
  revertedBy?: string;
}

/** How a whole version would fare, best first. The first three apply. */
export const VERDICTS = ['clean', 'merged', 'repaired', 'applied', 'conflict', 'failed'] as const;

export interface Outlook {
  verdict: (typeof VERDICTS)[number];
  /** How many patches have that verdict. */
  count: number;
  /** How many lines the review flags. */
  findings: number;
}

export interface QueueRow {
  id: string;
  title: string;
  state: TopicState;
  reason: string;
  sender: string;
  isMine: boolean;
  isPull: boolean;
  prefixes: string[];
  labels: string[];
  version: number;
  total: number;
  missing: number[];
  reviewed: number;
  /** Mails that the user has not read, and how many of them are replies. */
  unread: number;
  unreadReplies: number;
  /** In seconds. */
  last: number;
  outlook?: Outlook;
  signature?: SignatureNote;
  patchwork?: PatchworkSummary;
  /** Only in the window, where checks are set up. */
  checks?: CheckTally | 'pending';
  /** Only in the window: the comments on its earlier versions. */
  earlier?: CommentTally;
}

/** A mail of a discussion. */
export interface ThreadMail {
  id: string;
  subject: string;
  sender: string;
  time: number;
  depth: number;
  kind: OtherMailKind;
}

/** What adding mail brought. */
export interface Added {
  mails: number;
  /** Mails that the store had already. */
  known: number;
  newSeries: number;
  updatedSeries: number;
  discussions: number;
}
