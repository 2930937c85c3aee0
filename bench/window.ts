import { type Files, Repo, numbered, scratchFile } from '../test/sandbox';
import { describeFrames, framesWhileScrolling, ms, untilShown, withWindow } from './page-clock';
import type { Workload } from './workloads';

const FIRST_DIFF = '.diff-frame .view-line';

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
    `the window, a series on ${files} files\n  first diff ${ms(first)} (target: 250); next patch ${ms(next)} (target: 100)`,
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
