import { z } from 'zod';
import type { ApplySettings } from '../choice';
import type { Launch } from '../launch';
import type { ProblemView } from '../problem';
import type { StopView } from './conflict';
import { nothing, pathSchema, takes } from './request';
import type { RunState } from './run';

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
  /** A stopped run cannot go on, as `blocker` says, and can only be aborted. */
  damaged: boolean;
  stop?: StopView;
  /** How the mails of the stopped or the last run have fared. */
  run: Record<string, RunState>;
  undo?: { count: number };
}

export interface OpenedRepository {
  repository: RepositoryView;
  recent: string[];
  problems: ProblemView[];
}

export const repositoryRequests = {
  createSample: takes(nothing).gives<Launch>(),
  openRepository: takes(z.object({ path: pathSchema })).gives<OpenedRepository>(),
  repository: takes(nothing).gives<RepositoryView | undefined>(),
};

export type RepositoryEvent = { kind: 'changed' };
