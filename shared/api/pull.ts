import { z } from 'zod';
import { applySettingsSchema, choiceSchema, mailIdSchema, objectIdSchema, targetSchema } from '../choice';
import type { FileView } from '../diff';
import type { ProblemView } from '../problem';
import { nothing, takes } from './request';
import type { RunResult } from './run';

export interface TagVerdict {
  verdict: 'good' | 'unknown-key' | 'bad' | 'none';
  signer?: string;
  detail?: string;
}

export interface MergeForecast {
  kind: 'merged-already' | 'fast-forward' | 'clean' | 'conflict' | 'failed';
  conflicts: string[];
  /** Why it has failed, or the user's own work that is in its way. */
  problem?: ProblemView;
}

export interface PulledCommit {
  id: string;
  subject: string;
  isMerge: boolean;
}

export interface FetchedPull {
  /** What the ref leads to, and what would be merged: the commit that the mail names, if the ref has that. */
  tip: string;
  commit: string;
  tag?: TagVerdict & { name: string };
  /** Oldest first. Of more than can be listed, the newest. */
  commits: PulledCommit[];
  total: number;
  forecast: MergeForecast;
  message: string;
}

export interface PullView {
  /** For a bundle, its file's name. */
  url: string;
  ref: string;
  isBundle: boolean;
  named?: string;
  /** Why it cannot be fetched. */
  refusal?: ProblemView;
  fetched?: FetchedPull;
}

export interface CommitDetail {
  id: string;
  subject: string;
  body: string;
  author: string;
  /** In seconds. */
  time: number;
  isMerge: boolean;
  files: FileView[];
}

const request = z.object({ mailId: mailIdSchema, target: targetSchema.optional() });
const message = z.string().regex(/^[^\0]*[^\0\s][^\0]*$/);

export const pullRequests = {
  pull: takes(request).gives<PullView>(),
  fetchPull: takes(request).gives<void>(),
  cancelPull: takes(nothing).gives<void>(),
  pulledCommit: takes(z.object({ commit: objectIdSchema })).gives<CommitDetail>(),
  /** `commit` is the one that the user was shown. */
  mergePull: takes(
    request.extend({
      commit: objectIdSchema,
      message,
      fastForwards: z.boolean(),
      settings: applySettingsSchema,
    }),
  ).gives<RunResult>(),
  seriesMerge: takes(choiceSchema).gives<{ message: string; base: string; isOnHead: boolean }>(),
  mergeSeries: takes(z.object({ choice: choiceSchema, message })).gives<RunResult>(),
};

export type PullEvent = { kind: 'pulling'; text: string };
