import { z } from 'zod';
import { applySettingsSchema } from '../choice';
import type { ProblemView } from '../problem';
import { nothing, pathSchema, takes } from './request';
import type { RunResult } from './run';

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
  /** It is a merge that has stopped, and there is nothing to skip. */
  isMerge?: boolean;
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
  /** The work that was kept when this mail last stopped a run. */
  keptName?: string;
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
  tabWidth?: number;
}

/** Work that was about to be overwritten. */
export interface KeptView {
  name: string;
  ref: string;
  seconds: number;
  occasion: string;
  paths: string[];
}

export type ConflictEvent = { kind: 'kept'; name: string; paths: string[] };

const file = z.object({ key: pathSchema });

export const conflictRequests = {
  resume: takes(
    z.object({ action: z.enum(['continue', 'allow-empty', 'skip', 'retry']), settings: applySettingsSchema }),
  ).gives<RunResult>(),
  abort: takes(nothing).gives<void>(),
  quit: takes(nothing).gives<void>(),
  applyFittingHunks: takes(nothing).gives<void>(),
  conflictFile: takes(file).gives<ConflictFile>(),
  saveConflictFile: takes(
    file.extend({ text: z.string(), version: z.string(), overOutsideEdit: z.boolean().optional() }),
  ).gives<{
    version: string;
  }>(),
  resolveFile: takes(file.extend({ keep: z.enum(['result', 'ours', 'theirs']) })).gives<void>(),
  keptWork: takes(z.object({})).gives<KeptView[]>(),
  restoreKept: takes(z.object({ name: z.string() })).gives<{ paths: string[] }>(),
};
