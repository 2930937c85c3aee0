import { z } from 'zod';
import { choiceSchema, mailIdSchema } from '../choice';
import type { ProblemView } from '../problem';
import { nothing, takes } from './request';

export type RunState = { kind: 'applied'; commit: string } | { kind: 'skipped' | 'stopped' | 'waiting' };

export type RunResult = { kind: 'finished'; count: number } | { kind: 'stopped'; problem: ProblemView };

export const runRequests = {
  apply: takes(
    z.object({ choice: choiceSchema, upTo: mailIdSchema.optional(), commit: z.boolean() }),
  ).gives<RunResult>(),
  cancel: takes(nothing).gives<void>(),
  undo: takes(nothing).gives<{ keptAs: string }>(),
  recover: takes(nothing).gives<{ said: string[] }>(),
};

export type RunEvent = { kind: 'progress'; done: number; total: number } | { kind: 'output'; text: string };
