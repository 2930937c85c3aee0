/** All that the page can ask of the service. Every request is checked against its schema. */
import type { ProblemView } from '../problem';
import { type ChecksEvent, checksRequests } from './checks';
import { type ConflictEvent, conflictRequests } from './conflict';
import { exportRequests } from './export';
import { type OutboxEvent, outboxRequests } from './outbox';
import { pastRequests } from './past';
import { type PullEvent, pullRequests } from './pull';
import { type QueueEvent, queueRequests } from './queue';
import { type RepositoryEvent, repositoryRequests } from './repository';
import type { AnswerOf, InputOf } from './request';
import { type ReviewEvent, reviewRequests } from './review';
import { type RunEvent, runRequests } from './run';
import { settingsRequests } from './settings';
import { signaturesRequests } from './signatures';
import { type SourcesEvent, sourcesRequests } from './sources';

export type { Launch } from '../launch';

export const requests = {
  ...settingsRequests,
  ...repositoryRequests,
  ...queueRequests,
  ...sourcesRequests,
  ...signaturesRequests,
  ...reviewRequests,
  ...pastRequests,
  ...checksRequests,
  ...pullRequests,
  ...runRequests,
  ...conflictRequests,
  ...exportRequests,
  ...outboxRequests,
};

export type ServiceEvent =
  | RepositoryEvent
  | QueueEvent
  | SourcesEvent
  | ReviewEvent
  | ChecksEvent
  | PullEvent
  | RunEvent
  | ConflictEvent
  | OutboxEvent;

export type Method = keyof typeof requests;
export type Input<M extends Method> = InputOf<(typeof requests)[M]>;
export type Responses = { [M in Method]: AnswerOf<(typeof requests)[M]> };

export type Answer = { value: unknown } | { problem: ProblemView };

/** The two ends of the connection, whatever carries it. */
export interface ServiceEnd {
  call(method: string, input: unknown): Promise<Answer>;
}

export interface PageEnd {
  notify(event: ServiceEvent): void;
}
