import { deepStrictEqual } from 'node:assert';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { patchCount } from '../shared/words';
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

/** The tools take turns, so that a busy moment of the machine hits all. Each build follows git as often as the other. */
function compare(title: string, target: string, runs: number, sample: (tool: string[]) => Sample): void {
  const tools = [['git'], PATCHDESK, ...(beside.cli ? [[process.execPath, beside.cli]] : [])];
  const rounds = Array.from({ length: runs }, (_, round) => {
    const order = round % 2 === 0 ? tools : [...tools.slice(0, 1), ...tools.slice(1).reverse()];
    const samples = new Map(order.map((tool) => [tool, sample(tool)]));
    return tools.flatMap((tool) => samples.get(tool) ?? []);
  });
  for (const [theirs, ...ours] of rounds)
    for (const { result } of ours) deepStrictEqual(result, theirs?.result, `${title}: the results differ`);
  const [git, own, other] = tools.map((_, tool) => {
    const samples = rounds.flatMap((round) => round[tool] ?? []);
    return {
      time: median(samples.map(({ milliseconds }) => milliseconds)),
      peak: Math.max(...samples.map(({ megabytes }) => megabytes)),
    };
  });
  if (!git || !own) return;
  const figures = ({ time, peak }: typeof git): string =>
    `${time.toFixed(0)} ms${peak ? `, ${peak.toFixed(0)} MB` : ''}`;
  const ratio = target.includes('faster')
    ? `${(git.time / own.time).toFixed(1)}× faster`
    : `${(own.time / git.time).toFixed(2)}× git's time`;
  console.log(`${title}\n  git ${figures(git)}; patchdesk ${figures(own)}: ${ratio} (target: ${target})`);
  if (other)
    console.log(
      `  the other build ${figures(other)}; this one takes ${(own.time / other.time).toFixed(2)}× its time`,
    );
}

const countMails = (mailbox: string): number => splitMails(readFileSync(mailbox, 'latin1')).length;

export function benchAm(
  { repo, files, reset }: Workload,
  mailbox: string,
  runs: number,
  target: string,
): void {
  compare(`am, ${patchCount(countMails(mailbox))}, ${files} files`, target, runs, (tool) => {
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
  compare(`format-patch, ${countMails(mailbox)} commits`, "at most 1.25× git's time", runs, (tool) =>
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
  compare(title, "at most 6× git's time, under 400 MB", runs, (tool) => {
    const outside = new Repo(scratchFolder());
    const sample =
      tool[0] !== 'git'
        ? timed(outside, [...tool, 'inspect', '--json', archive], mailsAccountedFor)
        : timed(outside, [...tool, 'mailsplit', '-o.', archive], (count) => Number(count.toString()));
    outside.must('find', ['.', '-type', 'f', '-delete']);
    return sample;
  });
}
