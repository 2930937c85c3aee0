import { createBirpc } from 'birpc';
import {
  type Answer,
  type Launch,
  type Method,
  type PageEnd,
  type ServiceEnd,
  type ServiceEvent,
  requests,
} from '../../shared/api';
import { Problem } from '../engine/problem';
import { problemView } from './common/problems';
import { createHandlers } from './handlers';
import { Workspace } from './workspace';

export interface Service extends ServiceEnd {
  /** Lets the work in hand finish first, so that closing the window cuts no landing and no save short. */
  close(): Promise<void>;
}

const isMethod = (name: string): name is Method => Object.hasOwn(requests, name);

export function createService(launch: Launch, notify: (event: ServiceEvent) => void): Service {
  const workspace = new Workspace(notify);
  const handlers = createHandlers(workspace, launch);

  async function answer(method: string, input: unknown): Promise<unknown> {
    if (!isMethod(method)) throw new Problem('usage', `there is no request named ${method}`);
    const checked = requests[method].schema.safeParse(input);
    if (!checked.success)
      throw new Problem(
        'usage',
        `the request ${method} is malformed: ${checked.error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('; ')}`,
      );
    return await (handlers[method] as (input: unknown) => unknown)(checked.data);
  }

  return {
    call: (method, input) =>
      answer(method, input).then(
        (value): Answer => ({ value }),
        (error: unknown) => ({ problem: problemView(error) }),
      ),
    close: async () => {
      workspace.opening?.abort();
      workspace.cancelDownloads();
      await Promise.all([
        workspace.turns.finished(),
        workspace.queue.turns.finished(),
        workspace.queue.openings.finished(),
      ]);
      await Promise.all([workspace.syncer.stop(), workspace.courier.stop(), workspace.building.stop()]);
      workspace.close();
    },
  };
}

export interface Channel {
  post: (message: unknown) => void;
  on: (listener: (message: unknown) => void) => void;
}

/** Serves one page over whatever carries its messages. */
export function serveOver(channel: Channel, launch: Launch): Service {
  const service = createService(launch, (event) => void page.notify(event));
  const page = createBirpc<PageEnd, ServiceEnd>(
    { call: (method, input) => service.call(method, input) },
    { ...channel, eventNames: ['notify'] },
  );
  return service;
}
