import { App } from '../e2e/window';
import { type Repo, isolatedEnvironment, scratchFolder } from '../test/sandbox';
import { median } from './commands';

export const startOn = (repo: Repo): Promise<App> =>
  App.start(['--repo', repo.path], { ...isolatedEnvironment(), PATCHDESK_DATA_DIR: scratchFolder() });

/** On a store that is empty. */
export async function withWindow<T>(repo: Repo, work: (app: App) => Promise<T>): Promise<T> {
  repo.write({ '.git/patchdesk': null });
  const app = await startOn(repo);
  try {
    await app.page.getByText('Applying to').waitFor();
    // A user takes at least this long to reach for a file.
    await app.page.waitForTimeout(2000);
    return await work(app);
  } finally {
    await app.end();
  }
}

/** By the page's own clock: from the event that `act` causes to the first frame in which something new matches `selector`. */
export async function untilShown(
  app: App,
  event: string,
  selector: string,
  act: () => Promise<void>,
): Promise<number> {
  const watch = await app.page.evaluateHandle(
    ([type = '', wanted = '']) => {
      const before = document.querySelector('article');
      const done = new Promise<number>((resolve) => {
        const timeFrom = ({ timeStamp }: Event): void => {
          const look = (): void => {
            const found = document.querySelector(wanted);
            if (found && !before?.contains(found)) resolve(performance.now() - timeStamp);
            else requestAnimationFrame(look);
          };
          look();
        };
        addEventListener(type, timeFrom, { capture: true, once: true });
      });
      return { done };
    },
    [event, selector],
  );
  await act();
  return watch.evaluate(({ done }) => done);
}

/** The time between frames while `selector` scrolls. */
export function framesWhileScrolling(app: App, selector: string): Promise<number[]> {
  return app.page.locator(selector).evaluate(async (scroller) => {
    const times: number[] = [];
    for (let frame = 0; frame <= 100; frame++) {
      scroller.scrollBy(0, 60);
      times.push(await new Promise<number>(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - (times[index] ?? 0));
  });
}

export const ms = (values: number[]): string => `${median(values).toFixed(0)} ms`;
export const describeFrames = (frames: number[]): string =>
  `frames ${ms(frames)}, the longest ${Math.max(...frames).toFixed(0)} ms`;
