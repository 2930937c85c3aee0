import type { ApplySettings } from '../choice';
import type { ProblemView } from '../problem';

export type RunState = { kind: 'applied'; commit: string } | { kind: 'skipped' | 'stopped' | 'waiting' };

export interface StopFile {
  /** Names the file in requests; `path` is for display. */
  key: string;
  path: string;
  /** `edited` is staged, and has changed on disk since. */
  state: 'conflict' | 'edited' | 'resolved' | 'merged';
  markers: number;
}

export interface FailedHunk {
  path: string;
  number: number;
  lines: { sign: ' ' | '+' | '-'; text: string; differs: boolean }[];
  /** The file's lines at the closest place, from line `line` on. */
  closest: { line: number; lines: { text: string; differs: boolean }[] };
  explanation: string;
}

export interface StopView {
  mailId: string;
  subject: string;
  /** `retryable` would apply now: a hook, or work that was in the way, stopped it. */
  kind: 'conflict' | 'failed' | 'empty' | 'retryable';
  problem?: ProblemView;
  /** The commit on the branch that changed the conflicting lines, or else the file. */
  culprit?: { path: string; id: string; subject: string; sameLines: boolean };
  files: StopFile[];
  failedHunks: FailedHunk[];
  canApplyFitting: boolean;
  whyNotContinue?: string;
  /** Skip and Abort would throw away something that the user did. */
  hasEdits: boolean;
  abortsTo?: string;
}

export interface RepositoryView {
  path: string;
  name: string;
  /** Absent when HEAD is detached. */
  branch?: string;
  head?: string;
  branches: string[];
  /** Changes whenever anything does that a forecast depends on. */
  revision: string;
  defaults: ApplySettings;
  /** Why nothing can be applied now. */
  blocker?: ProblemView;
  /** A landing was killed, and waits to be put in order. */
  interrupted: boolean;
  stop?: StopView;
  /** How the mails of the stopped or the last run have fared. */
  run: Record<string, RunState>;
  undo?: { count: number };
}

export interface ConflictSide {
  /** Absent for what is not text. */
  text?: string;
  size: number;
  image?: string;
}

export interface ConflictFile {
  ancestor?: ConflictSide;
  ours?: ConflictSide;
  theirs?: ConflictSide;
  /** The file on disk, if it is text. `version` guards a save against changes made outside. */
  result?: { text: string; version: string };
  /** Set where the sides cannot be merged line by line: what happened, in words. */
  choice?: string;
}

export type RunResult = { kind: 'finished'; count: number } | { kind: 'stopped'; problem: ProblemView };

/** The options in force until a repository's config says otherwise. */
export const DEFAULT_APPLY_SETTINGS: ApplySettings = {
  signOff: false,
  threeWay: true,
  keepSubject: 'none',
  scissors: false,
  messageId: false,
  link: '',
  repair: 'proven',
  lineEnds: 'auto',
  empty: 'stop',
  whitespace: 'warn',
  ignoreSpaceChange: false,
  directory: '',
  include: '',
  exclude: '',
  verify: true,
  sign: false,
  rerereAutoupdate: false,
  committerDateIsAuthorDate: false,
  ignoreDate: false,
};
