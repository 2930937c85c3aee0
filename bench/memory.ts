/** The window's memory: the proportional set size of all its processes. It needs Linux. */
import { readFileSync } from 'node:fs';
import { spawnSync } from 'node:child_process';
import type { App } from '../e2e/window';
import type { Repo } from '../test/sandbox';
import { startOn, withWindow } from './page-clock';

const SETTLING_MILLISECONDS = 15_000;
const MARKS = [100, 300, 500];

function familyOf(pid: number): number[] {
  const children =
    spawnSync('ps', ['-o', 'pid=', '--ppid', String(pid)], { encoding: 'utf8' }).stdout.match(/\d+/g) ?? [];
  return [pid, ...children.flatMap((child) => familyOf(Number(child)))];
}

function kilobytesOf(pid: number): number {
  try {
    return Number(/^Pss: +(\d+)/m.exec(readFileSync(`/proc/${pid}/smaps_rollup`, 'utf8'))?.[1] ?? 0);
  } catch {
    // A git that has just ended.
    return 0;
  }
}

async function settledMemory(app: App): Promise<string> {
  await app.page.waitForTimeout(SETTLING_MILLISECONDS);
  const family = familyOf(await app.electron.evaluate(() => process.pid));
  return `${Math.round(family.map(kilobytesOf).reduce((sum, size) => sum + size) / 1024)} MB`;
}

/** Steps through the series of the view, and gives the number of patches whose diff was drawn. */
async function* viewing(app: App): AsyncGenerator<number, void> {
  const shown = app.page.locator('[role=listbox] [aria-selected=true]');
  await app.page.locator('.series-grid [role=rowgroup] [role=row]').first().dblclick();
  for (let count = 0; ;) {
    const diff = app.page.locator('.diff-frame .view-line').first();
    if (
      await diff.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      )
    )
      yield ++count;
    const isLast = await shown.evaluate((row) => row.nextElementSibling === null);
    const before = await app.page.locator('article').first().elementHandle();
    await app.press(isLast ? 'J' : 'j');
    await before?.waitForElementState('hidden');
    await before?.dispose();
  }
}

export const idleMemory = (repo: Repo): Promise<string> => withWindow(repo, settledMemory);

/** `repo` has a store with enough patches to C files. */
export async function benchMemory(repo: Repo, idle: string): Promise<void> {
  const app = await startOn(repo);
  try {
    await app.page.getByRole('searchbox', { name: 'Search' }).fill('path:*.c');
    const figures = [`idle ${idle}`, `on that store ${await settledMemory(app)}`];
    for await (const count of viewing(app)) {
      if (MARKS.includes(count)) figures.push(`after ${count} patches ${await settledMemory(app)}`);
      if (count === MARKS.at(-1)) break;
    }
    console.log(`  memory: ${figures.join('; ')}`);
  } finally {
    await app.end();
  }
}
