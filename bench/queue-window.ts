/** The Queue tab, while a whole list is added and then on the store that it gives. */
import type { App } from '../e2e/window';
import type { Repo } from '../test/sandbox';
import { benchMemory, idleMemory } from './memory';
import { describeFrames, framesWhileScrolling, ms, startOn, untilShown, withWindow } from './page-clock';
import { type List, repositoryFor } from './store';

const ROW = '.series-grid [role=rowgroup] [role=row]';
const SEARCHES = ['fix', 'buffer', 'prefix:rfc', 'the', 'path:*.h', 'is:unread', '"no longer"'];

/** By the page's own clock: from the event that `act` causes to the first frame in which the grid has other rows. */
async function untilListed(app: App, event: string, act: () => Promise<void>): Promise<number> {
  const watch = await app.page.evaluateHandle((type) => {
    const shown = (): string =>
      `${document.querySelector('.series-grid')?.ariaRowCount} ${document.querySelector('.row-title')?.textContent}`;
    const done = new Promise<number>((resolve) => {
      const timeFrom = ({ timeStamp }: Event): void => {
        const before = shown();
        const look = (): void => {
          const time = performance.now() - timeStamp;
          if (shown() !== before || time > 5000) resolve(time);
          else requestAnimationFrame(look);
        };
        look();
      };
      addEventListener(type, timeFrom, { capture: true, once: true });
    });
    return { done };
  }, event);
  await act();
  const time = await watch.evaluate(({ done }) => done);
  await app.page.waitForTimeout(400);
  return time;
}

const untilViewed = (app: App, name: string): Promise<number> =>
  untilListed(app, 'click', () => app.button(new RegExp(`^${name}`)).click());

const spread = (times: number[]): string => `${ms(times)}, the longest ${ms([Math.max(...times)])}`;

async function whileAdding(repo: Repo, archive: string): Promise<void> {
  await withWindow(repo, async (app) => {
    const first = await untilShown(app, 'drop', ROW, () => app.drop(archive));
    const progress = app.footer.getByRole('progressbar');
    await progress.waitFor();
    const views: number[] = [];
    while (await app.footer.getByText(/Adding mail|Threading/).isVisible())
      views.push(await untilViewed(app, 'Discussions'), await untilViewed(app, 'Your turn'));
    await app.page.getByText(/^Added /).waitFor({ timeout: 600_000 });
    await app.page.waitForTimeout(2000);
    await progress.waitFor({ state: 'hidden', timeout: 600_000 });
    console.log(`  while it is added: first rows ${ms([first])} (target: 1000); a view ${spread(views)}`);
  });
}

export async function benchQueueWindow(list: List, runs: number): Promise<void> {
  const repo = repositoryFor(list);
  console.log('the window, the Queue');
  const idle = await idleMemory(repo);
  await whileAdding(repo, list.archive);
  const [starts, views, searches, frames]: [number[], number[], number[], number[]] = [[], [], [], []];
  for (let run = 0; run < runs; run++) {
    const app = await startOn(repo);
    try {
      await app.page.locator(ROW).first().waitFor({ state: 'attached' });
      const shownAt = await app.page.evaluate(
        () => performance.timeOrigin + (performance.getEntriesByName('first-rows')[0]?.startTime ?? NaN),
      );
      starts.push(shownAt - (await app.electron.evaluate(() => performance.timeOrigin)));
      for (const name of ['Discussions', 'Stale', 'Your turn']) views.push(await untilViewed(app, name));
      const box = app.page.getByRole('searchbox', { name: 'Search' });
      for (const query of SEARCHES) searches.push(await untilListed(app, 'input', () => box.fill(query)));
      await box.fill('is:unread');
      frames.push(...(await framesWhileScrolling(app, '.series-grid .scroller')));
      await untilViewed(app, 'Your turn');
    } finally {
      await app.end();
    }
  }
  console.log(`  rows ${ms(starts)} after the start (target: 1000); scrolling: ${describeFrames(frames)}
  a view ${spread(views)}; a search ${spread(searches)} (target: 100)`);
  await benchMemory(repo, idle);
}
