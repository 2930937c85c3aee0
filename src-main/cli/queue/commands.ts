/** The commands that need the store. They are bundled apart, with classes of their own, so they explain their own failures. */
import { exitCodeFor } from '../exit-code';

type Run = (args: string[]) => Promise<number>;

const command = (load: () => Promise<Run>): { run: Run } => ({
  run: (args) =>
    load()
      .then((run) => run(args))
      .catch(exitCodeFor),
});

export const add = command(async () => (await import('./add')).runAdd);
export const queue = command(async () => (await import('./queue')).runQueue);
export const fetch = command(async () => (await import('./fetch')).runFetch);
export const source = command(async () => (await import('./source')).runSource);
export const sync = command(async () => (await import('./sync')).runSync);
export const sendEmail = command(async () => (await import('./send-email')).runSendEmail);
export const trailers = command(async () => (await import('./trailers')).runTrailers);
