import { App } from '../e2e/window';
import { type Files, Repo, isolatedEnvironment, numbered, scratchFile, scratchFolder } from '../test/sandbox';
import { median } from './commands';
import type { Workload } from './workloads';

const FIRST_DIFF = '.diff-frame .view-line';

async function withWindow<T>(repo: Repo, work: (app: App) => Promise<T>): Promise<T> {
  const app = await App.start(['--repo', repo.path], {
    ...isolatedEnvironment(),
    PATCHDESK_DATA_DIR: scratchFolder(),
  });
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
async function untilShown(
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
function framesWhileScrolling(app: App, selector: string): Promise<number[]> {
  return app.page.locator(selector).evaluate(async (scroller) => {
    const times: number[] = [];
    for (let frame = 0; frame <= 100; frame++) {
      scroller.scrollBy(0, 60);
      times.push(await new Promise<number>(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - (times[index] ?? 0));
  });
}

const ms = (values: number[]): string => `${median(values).toFixed(0)} ms`;
const describeFrames = (frames: number[]): string =>
  `frames ${ms(frames)}, the longest ${Math.max(...frames).toFixed(0)} ms`;

export async function benchSeriesWindow(
  { repo, mailbox, files, reset }: Workload,
  runs: number,
): Promise<void> {
  const [first, next]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    await withWindow(repo, async (app) => {
      first.push(await untilShown(app, 'drop', FIRST_DIFF, () => app.drop(mailbox)));
      await app.footer.getByText('will apply').waitFor();
      for (let step = 0; step < 10; step++) {
        await app.page.waitForTimeout(500);
        next.push(await untilShown(app, 'keydown', FIRST_DIFF, () => app.page.keyboard.press('j')));
      }
    });
    reset();
  }
  console.log(
    `the window, a series on ${files} files\n  first diff ${ms(first)} (target: 500); next patch ${ms(next)} (target: 100)`,
  );
}

export async function benchArchiveWindow(archive: string, runs: number): Promise<void> {
  const [first, frames]: [number[], number[]] = [[], []];
  for (let run = 0; run < runs; run++) {
    await withWindow(Repo.create({ a: '' }), async (app) => {
      first.push(await untilShown(app, 'drop', '.sidebar .item', () => app.drop(archive)));
      await app.page.getByText(/^Opening /).waitFor({ state: 'hidden', timeout: 120_000 });
      await app.page.waitForTimeout(1000);
      frames.push(...(await framesWhileScrolling(app, '.other-series .scroller')));
    });
  }
  console.log(
    `the window, the archive\n  first rows ${ms(first)} (target: 1000); scrolling: ${describeFrames(frames)}`,
  );
}

export async function benchHugePatches(): Promise<void> {
  const many = (line: string): Record<string, string> =>
    Object.fromEntries(
      Array.from({ length: 2000 }, (_, index) => [`dir/file${index}.c`, numbered(20, { 9: line })]),
    );
  const cases: Record<string, Files[]> = {
    'a patch of 2,000 files': [many('old'), many('new')],
    'a new file of 100,000 lines': [{ a: '' }, { 'long.c': numbered(100_000) }],
    'a line of 5 MB': [{ 'wide.js': 'old\n' }, { 'wide.js': `${'f(x); '.repeat(850_000)}end\n` }],
  };
  for (const [name, [before = {}, after = {}]] of Object.entries(cases)) {
    const repo = Repo.create(before);
    const mailbox = scratchFile('huge.patch', repo.mailsFor([['Huge', after]]));
    await withWindow(repo, async (app) => {
      const stalls = await app.page.evaluateHandle(() => {
        const durations = [0];
        new PerformanceObserver((list) =>
          durations.push(...list.getEntries().map(({ duration }) => duration)),
        ).observe({ type: 'longtask' });
        return durations;
      });
      const first = await untilShown(app, 'drop', FIRST_DIFF, () => app.drop(mailbox));
      const frames = await framesWhileScrolling(app, 'article');
      const stall = Math.max(...(await stalls.jsonValue()));
      console.log(
        `the window, ${name}\n  first diff ${ms([first])}; the longest stall ${ms([stall])}; scrolling: ${describeFrames(frames)}`,
      );
    });
  }
}

export async function benchHistoryWindow(repo: Repo): Promise<void> {
  await withWindow(repo, async (app) => {
    const tab = app.page.getByRole('tab', { name: 'Export' });
    const first = await untilShown(app, 'mousedown', '.commit', () => tab.click());
    const preview = await untilShown(app, 'mousedown', '.mail-text', () =>
      app.page.locator('.commit .tick').first().click(),
    );
    const frames = await framesWhileScrolling(app, '.sidebar .scroller');
    console.log(
      `the window, Export on a million commits\n  first rows ${ms([first])}; a commit's mail ${ms([preview])}; scrolling: ${describeFrames(frames)}`,
    );
  });
}
