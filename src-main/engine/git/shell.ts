import { type ChildProcess, spawnSync } from 'node:child_process';
import { constants, setPriority } from 'node:os';
import { join } from 'node:path';
import { Problem } from '../problem';
import type { Git, GitResult, RunOptions } from './runner';

const ALIAS = 'patchdesk-command';

const withAlias = (git: Git, command: string): Git => git.configured({ [`alias.${ALIAS}`]: `! ${command}` });

/** Runs a command of the user's config with `args` after it. git starts it, since it has a shell on every system. */
export const runCommand = (
  git: Git,
  command: string,
  args: string[],
  options?: RunOptions,
): Promise<GitResult> => withAlias(git, command).attempt([ALIAS, ...args], options);

export interface ShellJob {
  input?: Buffer;
  seconds: number;
  signal?: AbortSignal;
  /** It yields the processor to all else. */
  isBackground?: boolean;
  onOutput: (chunk: Buffer, stream: 'stdout' | 'stderr') => void;
}

// What is still in the pipes when a command has ended arrives within this, unless something that escaped us holds them.
const DRAIN_MILLISECONDS = 500;

function endWithChildren({ pid }: ChildProcess): void {
  if (pid === undefined) return;
  try {
    if (process.platform !== 'win32') process.kill(-pid, 'SIGKILL');
    else
      spawnSync(join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe'), [
        '/pid',
        String(pid),
        '/t',
        '/f',
      ]);
  } catch {
    // They have all ended by themselves.
  }
}

function lowerPriority({ pid }: ChildProcess): void {
  try {
    if (pid !== undefined) setPriority(pid, constants.priority.PRIORITY_LOW);
  } catch {
    // It has ended already.
  }
}

/** Runs a command line that may take long. Nothing that it starts outlives it, its time limit or a Cancel. */
export function runJob(
  git: Git,
  command: string,
  job: ShellJob,
): Promise<{ exitCode: number; timedOut: boolean }> {
  const { input, seconds, signal, onOutput } = job;
  return new Promise((resolve, reject) => {
    const cancelled = new Problem('cancelled', 'cancelled');
    if (signal?.aborted) return reject(cancelled);
    const child = withAlias(git, command).start([ALIAS], { detached: process.platform !== 'win32' });
    if (job.isBackground) lowerPriority(child);
    const end = (): void => endWithChildren(child);
    let timedOut = false;
    const limit = setTimeout(() => {
      timedOut = true;
      end();
    }, seconds * 1000);
    signal?.addEventListener('abort', end);
    process.on('exit', end);
    const forget = (): void => {
      clearTimeout(limit);
      signal?.removeEventListener('abort', end);
      process.off('exit', end);
    };
    for (const stream of ['stdout', 'stderr'] as const)
      child[stream].on('data', (chunk: Buffer) => onOutput(chunk, stream));
    child.on('error', (error) => {
      forget();
      reject(error);
    });
    child.on('exit', () => {
      forget();
      end();
      setTimeout(
        () => [child.stdout, child.stderr].forEach((stream) => stream.destroy()),
        DRAIN_MILLISECONDS,
      ).unref();
    });
    child.on('close', (code) =>
      signal?.aborted ? reject(cancelled) : resolve({ exitCode: code ?? 128, timedOut }),
    );
    child.stdin.end(input);
  });
}
