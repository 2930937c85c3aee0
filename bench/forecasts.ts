/** `inspect` on a list's mail, in the repository that the patches are for. */
import { deepStrictEqual } from 'node:assert';
import { readFileSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, scratchFolder } from '../test/sandbox';
import { PATCHDESK, compare, timed } from './commands';

interface Version {
  patches: { forecast: string; messageId: string | null }[];
}

// git takes several times as long as the row itself for all of them.
const VERSIONS_FOR_EACH_CHECKED = 4;

/** Forecasts are held against git's results. Another build is only timed, since 03ec8ea reads and merges some mails otherwise. */
export function benchForecasts(project: string, mailbox: string, runs: number): void {
  const repo = new Repo();
  new Repo(scratchFolder()).git(
    'clone',
    '--quiet',
    '--no-local',
    '--config=gc.auto=0',
    '--config=core.logAllRefUpdates=false',
    project,
    repo.path,
  );
  const outputs = new Set<string>();
  const title = `inspect with forecasts, ${(statSync(mailbox).size / 1e6).toFixed(0)} MB`;
  compare({ title, runs, gain: 5 }, (tool) =>
    timed(repo, [...tool, 'inspect', '--json', mailbox], (json) => {
      if (tool === PATCHDESK) outputs.add(json.toString());
    }),
  );
  deepStrictEqual(outputs.size, 1, `${title}: the runs differ`);
  const { series } = JSON.parse([...outputs].join('')) as { series: Version[] };
  const files = filesByMessageId(mailbox);
  const checked = series
    .filter((_, index) => index % VERSIONS_FOR_EACH_CHECKED === 0)
    .map((version) => checkWithGit(repo, version, files))
    .reduce((sum, count) => sum + count, 0);
  console.log(`  ${series.length} versions; ${checked} forecasts were tried with git am -3, and all hold`);
}

function filesByMessageId(mailbox: string): Map<string, string> {
  const folder = new Repo(scratchFolder());
  folder.git('mailsplit', '--mboxrd', '-o.', mailbox);
  return new Map(
    readdirSync(folder.path).map((name) => {
      const file = join(folder.path, name);
      return [/^message-id:\s*<([^>]+)>/im.exec(readFileSync(file, 'latin1'))?.[1] ?? '', file];
    }),
  );
}

/** Up to the first patch that git cannot be given as it was read. Says how many that were. */
function checkWithGit(repo: Repo, { patches }: Version, files: Map<string, string>): number {
  const base = repo.head;
  let checked = 0;
  for (const { forecast, messageId } of patches) {
    const file = files.get(messageId ?? '');
    if (!file || forecast === 'repaired' || forecast === 'empty') break;
    deepStrictEqual(
      forecast,
      outcomeWithGit(repo, file),
      `the forecast for <${messageId}> is not what git does`,
    );
    checked++;
  }
  repo.git('reset', '--quiet', '--hard', base);
  // The next version must not find the files that this one has made.
  repo.must('sh', ['-c', 'rm -rf .git/objects/??']);
  return checked;
}

function outcomeWithGit(repo: Repo, mail: string): string {
  const { status, stdout } = repo.run('git', ['am', '-3', mail]);
  if (status === 0)
    return stdout.includes('already applied')
      ? 'applied'
      : stdout.includes('3-way merge')
        ? 'merged'
        : 'clean';
  repo.git('am', '--skip');
  return stdout.includes('CONFLICT') ? 'conflict' : 'failed';
}
