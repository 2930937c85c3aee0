import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { Repo, removeScratch, scratchFolder } from '../test/sandbox';
import { benchAm, benchFormatPatch, benchInspect, beside } from './commands';
import { generatedArchive } from './archive';
import { benchForecasts } from './forecasts';
import { benchLanded } from './landed';
import { benchQueueWindow } from './queue-window';
import { type List, benchGrowth, benchStore } from './store';
import {
  type Workload,
  generatedHistory,
  generatedSeries,
  generatedTree,
  realSeries,
  snapshotOf,
} from './workloads';
import { benchFetch } from './fetch';
import { benchHistoryWindow, benchHugePatches, benchSeriesWindow } from './window';

const USAGE = `usage: npm run bench -- [<options>]

    --only <rows>      some of: large, history, one, format-patch, inspect, forecasts, store,
                       growth, landed, fetch, window, queue-window
    --large <repo>     make the 100 patches for this repository's tree
    --history <repo>   replay this repository's last 800 patches
    --archive <mbox>   read this list archive
    --year <mbox>      forecast this part of it, and not all
    --project <repo>   the repository that its patches are for; "landed" and "forecasts" need both
    --beside <cli.cjs> also time this other build of the command line
    --runs <n>         how many runs each median is of (5)
    --long-runs <n>    the same for the rows in which one run takes git or 03ec8ea many seconds
    --scale <n>        n times as many patches and mails (1)
`;

const text = { type: 'string' } as const;
const { values } = parseArgs({
  options: {
    only: text,
    large: text,
    history: text,
    archive: text,
    year: text,
    project: text,
    beside: text,
    runs: text,
    'long-runs': text,
    scale: text,
    help: { type: 'boolean' },
  },
});
const runs = Number(values.runs ?? 5);
const longRuns = Number(values['long-runs'] ?? runs);
const scale = Number(values.scale ?? 1);
const given = (path: string): string => resolve(process.env.INIT_CWD ?? '.', path);
if (values.beside) beside.cli = given(values.beside);

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

const large = once((): Workload =>
  generatedSeries(
    values.large ? snapshotOf(given(values.large), 'HEAD') : generatedTree(80_000, 120),
    100 * scale,
  ),
);
const history = once((): Workload =>
  values.history
    ? realSeries(given(values.history), 800 * scale)
    : generatedSeries(generatedTree(5000, 600), 800 * scale),
);
const archive = once((): string => (values.archive ? given(values.archive) : generatedArchive(5000 * scale)));

const list = (): List => ({ archive: archive(), project: values.project && given(values.project) });

const ROWS: Record<string, () => unknown> = {
  large: () => benchAm(large(), large().mailbox, longRuns, 'at least 8× faster'),
  one: () => benchAm(large(), large().firstMail, runs, "at most 1.5× git's time"),
  history: () => benchAm(history(), history().mailbox, longRuns, 'at least 4× faster'),
  'format-patch': () => benchFormatPatch(history(), runs),
  inspect: () => benchInspect(generatedArchive(5000 * scale), runs),
  forecasts: () =>
    values.project && values.archive
      ? benchForecasts(given(values.project), given(values.year ?? values.archive), longRuns)
      : console.log('forecasts\n  needs --archive and --project'),
  // notmuch takes minutes for a real list.
  store: () => benchStore(list(), values.archive ? 1 : runs),
  growth: () => benchGrowth(list()),
  landed: () =>
    values.project && values.archive
      ? benchLanded(given(values.project), archive())
      : console.log('landed\n  needs --archive and --project'),
  fetch: () => benchFetch(runs),
  'queue-window': () => benchQueueWindow(list(), runs),
  window: async () => {
    await benchSeriesWindow(large(), runs);
    await benchHugePatches();
    await benchHistoryWindow(generatedHistory(1_000_000));
  },
};

const chosen = values.only?.split(',') ?? Object.keys(ROWS);
if (
  values.help ||
  !(runs >= 1 && longRuns >= 1 && scale > 0) ||
  chosen.some((name) => !Object.hasOwn(ROWS, name))
) {
  console.log(USAGE);
  process.exit(values.help ? 0 : 2);
}
try {
  console.log(
    `${new Repo(scratchFolder()).git('version')}, Node ${process.version}, ${cpus().length} cores, median of ${runs}\n`,
  );
  for (const name of chosen) await ROWS[name]?.();
} finally {
  removeScratch();
}
