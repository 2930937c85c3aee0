import { z } from 'zod';
import type { BuildResult, Finding } from '../checks';
import { choiceSchema, mailIdSchema } from '../choice';
import { nothing, takes } from './request';

/** By patch. One that is absent is still to be checked. Empty where no check is set up. */
export interface ChecksView {
  isSetUp: boolean;
  findings: Record<string, Finding[]>;
}

/** By ticked patch: what names its tree and the command, and the result for those if there is one. */
export type BuildsView = Record<string, { key: string; result?: BuildResult }>;

export const checksRequests = {
  checks: takes(z.object({ versionId: mailIdSchema })).gives<ChecksView>(),
  checkAgain: takes(z.object({ mailId: mailIdSchema })).gives<void>(),
  builds: takes(choiceSchema).gives<BuildsView>(),
  buildOutput: takes(z.object({ key: z.string() })).gives<string>(),
  /** Answers when it has ended. */
  build: takes(
    z.object({ choice: choiceSchema, at: z.enum(['each', 'last']), afresh: z.boolean() }),
  ).gives<void>(),
  cancelBuild: takes(nothing).gives<void>(),
};

export type ChecksEvent = { kind: 'building'; key: string } | { kind: 'build-output'; text: string };
