import { createBirpc } from 'birpc';
import type { Input, Method, PageEnd, Responses, ServiceEnd, ServiceEvent } from '../../shared/api';
import type { DesktopBridge } from '../../shared/desktop';
import type { ProblemView } from '../../shared/problem';
import { browserPlatform } from './browser';
import { desktopPlatform } from './desktop';

const bridge = (window as { desktop?: DesktopBridge }).desktop;
export const platform = bridge ? desktopPlatform(bridge) : browserPlatform();

export class ServiceError extends Error implements ProblemView {
  readonly kind: ProblemView['kind'];
  readonly hints: string[];
  readonly link?: string;

  constructor({ kind, message, hints, link }: ProblemView) {
    super(message);
    this.kind = kind;
    this.hints = hints;
    this.link = link;
  }
}

export const problemOf = (error: unknown): ProblemView =>
  error instanceof ServiceError
    ? error
    : { kind: 'internal', message: error instanceof Error ? error.message : String(error), hints: [] };

const listeners = new Set<(event: ServiceEvent) => void>();
export const onServiceEvent = (listener: (event: ServiceEvent) => void): void => void listeners.add(listener);

const service = createBirpc<ServiceEnd, PageEnd>(
  { notify: (event) => listeners.forEach((listener) => listener(event)) },
  {
    post: (message) => platform.send(message),
    on: (listener) => platform.onMessage(listener),
    // A hook may rightly take an hour.
    timeout: -1,
  },
);

export async function ask<M extends Method>(
  method: M,
  ...[input]: Input<M> extends undefined ? [] : [Input<M>]
): Promise<Responses[M]> {
  const answer = await service.call(method, input).catch((error: unknown) => ({ problem: problemOf(error) }));
  if ('problem' in answer) throw new ServiceError(answer.problem);
  return answer.value as Responses[M];
}
