import { deepStrictEqual } from 'node:assert';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { counted, patchCount } from '../shared/words';
import { CLI, Repo, scratchFolder, splitMails } from '../test/sandbox';
import type { Workload } from './workloads';

const GNU_TIME = '/usr/bin/time';
export const PATCHDESK = [process.execPath, CLI];

export interface Sample {
  milliseconds: number;
  /** Of the largest process. NaN without GNU time. */
  megabytes: number;
  /** Must be equal for both tools. */
  result: unknown;
}

export const median = (values: number[]): number =>
  [...values].sort((first, second) => first - second)[values.length >> 1] ?? NaN;

export function timed(repo: Repo, command: string[], resultOf: (output: Buffer) => unknown): Sample {
  const report = join(scratchFolder(), 'memory');
  const measuring =
    process.platform === 'linux' && existsSync(GNU_TIME) ? [GNU_TIME, '-f%e %M', `-o${report}`] : [];
  const [program = '', ...args] = [...measuring, ...command];
  const start = performance.now();
  const { bytes } = repo.must(program, args);
  const ownClock = (performance.now() - start) / 1000;
  // Our own clock also counts the forking of this large process.
  const [seconds = ownClock, kibibytes = NaN] = existsSync(report)
    ? readFileSync(report, 'utf8').split(' ').map(Number)
    : [];
  return { milliseconds: seconds * 1000, megabytes: (kibibytes * 1024) / 1e6, result: resultOf(bytes) };
}

/** Another build's `cli.cjs`, to be timed in the same run. */
export const beside: { cli?: string } = {};

interface Row {
  title: string;
  runs: number;
  /** Beside git. Without one, git has no such command and is not run. */
  target?: string;
  /** How many times the speed of 03ec8ea is wanted. */
  gain?: number;
}

/** The tools take turns, so that a busy moment of the machine hits all. Each build follows git as often as the other. */
export function compare({ title, runs, target, gain }: Row, sample: (tool: string[]) => Sample): void {
  const oracle = target ? [['git']] : [];
  const builds = [PATCHDESK, ...(beside.cli ? [[process.execPath, beside.cli]] : [])];
  const samples = new Map([...oracle, ...builds].map((tool) => [tool, [] as Sample[]]));
  for (let round = 0; round < runs; round++) {
    for (const tool of [...oracle, ...(round % 2 === 0 ? builds : [...builds].reverse())])
      samples.get(tool)?.push(sample(tool));
  }
  const [first, ...rest] = [...samples.values()].flat();
  for (const { result } of rest) deepStrictEqual(result, first?.result, `${title}: the results differ`);
  const [git, own, other] = [oracle[0], ...builds].map((tool) => {
    const taken = tool && samples.get(tool);
    return (
      taken && {
        time: median(taken.map(({ milliseconds }) => milliseconds)),
        peak: Math.max(...taken.map(({ megabytes }) => megabytes)),
      }
    );
  });
  if (!own) return;
  const figures = ({ time, peak }: typeof own): string =>
    `${time.toFixed(0)} ms${peak ? `, ${peak.toFixed(0)} MB` : ''}`;
  console.log(`${title} (${counted(runs, 'run')})`);
  if (git) {
    const ratio = target?.includes('faster')
      ? `${(git.time / own.time).toFixed(1)}× faster`
      : `${(own.time / git.time).toFixed(2)}× git's time`;
    console.log(`  git ${figures(git)}; patchdesk ${figures(own)}: ${ratio} (target: ${target})`);
  } else console.log(`  patchdesk ${figures(own)}`);
  if (other) {
    const wanted = gain ? ` (target beside 03ec8ea: ${gain}×)` : '';
    console.log(
      `  the other build ${figures(other)}; this one has ${(other.time / own.time).toFixed(2)}× its speed${wanted}`,
    );
  }
}

const countMails = (mailbox: string): number => splitMails(readFileSync(mailbox, 'latin1')).length;

export function benchAm(
  { repo, files, reset }: Workload,
  mailbox: string,
  runs: number,
  target: string,
): void {
  const title = `am, ${patchCount(countMails(mailbox))}, ${files} files`;
  compare({ title, runs, target, gain: 1.3 }, (tool) => {
    const sample = timed(repo, [...tool, 'am', '--quiet', mailbox], () => [
      repo.head,
      repo.git('status', '--porcelain'),
    ]);
    reset();
    return sample;
  });
}

export function benchFormatPatch({ repo, base, mailbox, reset }: Workload, runs: number): void {
  repo.git('am', mailbox);
  repo.git('repack', '--quiet', '-d');
  const title = `format-patch, ${countMails(mailbox)} commits`;
  compare({ title, runs, target: "at most 1.25× git's time", gain: 1.2 }, (tool) =>
    timed(repo, [...tool, 'format-patch', '--stdout', base], (output) => output),
  );
  reset();
}

interface Inspection {
  series: { cover: boolean; replies: number; patches: { fromVersion?: number }[] }[];
  other: number;
  duplicates: number;
}

function mailsAccountedFor(json: Buffer): number {
  const { series, other, duplicates } = JSON.parse(json.toString()) as Inspection;
  return series.reduce(
    (sum, { cover, replies, patches }) =>
      sum + Number(cover) + replies + patches.filter((patch) => !patch.fromVersion).length,
    other + duplicates,
  );
}

export function benchInspect(archive: string, runs: number): void {
  const title = `inspect beside git mailsplit, ${(statSync(archive).size / 1e6).toFixed(0)} MB`;
  compare({ title, runs, target: "at most 6× git's time, under 400 MB" }, (tool) => {
    const outside = new Repo(scratchFolder());
    const sample =
      tool[0] !== 'git'
        ? timed(outside, [...tool, 'inspect', '--json', archive], mailsAccountedFor)
        : timed(outside, [...tool, 'mailsplit', '-o.', archive], (count) => Number(count.toString()));
    outside.must('find', ['.', '-type', 'f', '-delete']);
    return sample;
  });
}
