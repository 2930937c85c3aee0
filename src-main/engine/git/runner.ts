import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import type { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import type { Socket } from 'node:net';
import { delimiter } from 'node:path';
import type { Writable } from 'node:stream';
import { setImmediate as yieldToEvents, setTimeout as sleep } from 'node:timers/promises';
import { Problem, errorCode } from '../problem';
import { gitProgram } from './program';

export type Environment = Record<string, string | undefined>;

export interface RunOptions {
  input?: Buffer | string | AsyncIterable<Buffer>;
  /** Hears standard error as it comes. */
  onError?: (chunk: Buffer) => void;
  onStart?: (pid: number) => void;
  /** Asks git to end. */
  signal?: AbortSignal;
}

export interface GitResult {
  code: number;
  stdout: Buffer;
  stderr: string;
}

// Ask the kernel for huge pages, and keep what is freed: page faults are otherwise up to a third of git's time.
const BULK_MALLOC = ['hugetlb=1', `trim_threshold=${2 ** 26}`, `mmap_threshold=${2 ** 25}`]
  .map((setting) => `glibc.malloc.${setting}`)
  .join(':');

const LAST_WORDS_MILLISECONDS = 50;

/** git gave no answer, which must not be taken for a "no". */
export class GitKilled extends Problem {
  constructor(args: string[], signal: string, stderr: string) {
    const cause = signal === 'SIGXFSZ' ? `${signal}, since a file grew too large` : signal;
    super('git', [`git ${commandIn(args)} was ended by ${cause}`, withoutLevels(stderr)].join('\n').trim());
  }
}

/** The one place that starts git. */
export class Git {
  constructor(
    readonly cwd: string,
    private readonly env: Environment = process.env,
    private readonly flags: string[] = [],
  ) {}

  with(env: Environment, cwd = this.cwd): Git {
    return new Git(cwd, { ...this.env, ...env }, this.flags);
  }

  /** Overrides the user's config. */
  configured(settings: Record<string, string>): Git {
    const flags = Object.entries(settings).flatMap(([key, value]) => ['-c', `${key}=${value}`]);
    return new Git(this.cwd, this.env, [...this.flags, ...flags]);
  }

  /** It finds objects in `folder` too, and writes none there. */
  alsoReading(folder: string): Git {
    const quoted = `"${folder.replace(/["\\]/g, '\\$&')}"`;
    const folders = [quoted, this.env.GIT_ALTERNATE_OBJECT_DIRECTORIES].filter(Boolean);
    return this.with({ GIT_ALTERNATE_OBJECT_DIRECTORIES: folders.join(delimiter) });
  }

  /** A partial clone fetches what it lacks. Releases that do not know the first variable are stopped by the second. */
  get offline(): Git {
    return this.with({ GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' });
  }

  /** For a command that fills or churns much memory. Only glibc heeds it, and the user's own setting wins. */
  get forBulkWork(): Git {
    return this.with({ GLIBC_TUNABLES: this.env.GLIBC_TUNABLES ?? BULK_MALLOC });
  }

  start(args: string[], how?: { detached: boolean }): ChildProcessWithoutNullStreams {
    const child = spawn(this.program, [...this.flags, ...args], { ...this.place, ...how });
    // git may exit before it has read its input; its exit code tells why.
    child.stdin.on('error', () => undefined);
    return child;
  }

  /** Hands the terminal to git, and waits. */
  runInTerminal(args: string[]): void {
    spawnSync(this.program, [...this.flags, ...args], { cwd: this.cwd, env: this.env, stdio: 'inherit' });
  }

  /** Whether git succeeds. All that it prints goes straight to our standard error. */
  succeedsAloud(args: string[]): Promise<boolean> {
    return new Promise((resolve, reject) => {
      spawn(this.program, [...this.flags, ...args], { ...this.place, stdio: ['ignore', 2, 2] })
        .on('error', (error) => reject(this.startFailure(error)))
        .on('exit', (code) => resolve(code === 0));
    });
  }

  /** For a rare and quick question from code that cannot wait. */
  succeedsNow(args: string[]): boolean {
    const { status, signal, error } = spawnSync(this.program, [...this.flags, ...args], this.place);
    if (error) throw this.startFailure(error);
    if (signal) throw new GitKilled(args, signal, '');
    return status === 0;
  }

  /** Any exit code is a result. */
  attempt(args: string[], { input, onError, onStart, signal }: RunOptions = {}): Promise<GitResult> {
    return new Promise((resolve, reject) => {
      const child = this.start(args);
      const stdout: Buffer[] = [];
      const stderr: Buffer[] = [];
      const end = (): void => void child.kill();
      signal?.addEventListener('abort', end);
      child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
      child.stderr.on('data', (chunk: Buffer) => {
        stderr.push(chunk);
        onError?.(chunk);
      });
      child.on('error', (error) => reject(this.startFailure(error)));
      whenEnded(child, () => {
        signal?.removeEventListener('abort', end);
        const said = Buffer.concat(stderr).toString();
        if (child.exitCode === null) reject(new GitKilled(args, child.signalCode ?? 'a signal', said));
        else resolve({ code: child.exitCode, stdout: Buffer.concat(stdout), stderr: said });
      });
      if (child.pid) onStart?.(child.pid);
      if (typeof input !== 'object' || Buffer.isBuffer(input)) child.stdin.end(input);
      else feed(child.stdin, input).catch(reject);
    });
  }

  async run(args: string[], options?: RunOptions): Promise<Buffer> {
    const result = await this.attempt(args, options);
    if (result.code !== 0) throw gitFailure(args, result);
    return result.stdout;
  }

  /** Standard output as text, without its last line end. */
  async line(args: string[], options?: RunOptions): Promise<string> {
    return (await this.run(args, options)).toString().replace(/\n$/, '');
  }

  /** For a question that git answers by failing when there is no answer. */
  async optionalLine(args: string[]): Promise<string | undefined> {
    const result = await this.attempt(args);
    return result.code === 0 ? result.stdout.toString().replace(/\n$/, '') : undefined;
  }

  private startFailure(error: Error): Error {
    if (errorCode(error) !== 'ENOENT') return error;
    if (!existsSync(this.cwd)) return new Problem('no-repository', `the folder ${this.cwd} does not exist`);
    return gitNotFound();
  }

  private get place(): { cwd: string; env: Environment; windowsHide: true } {
    return { cwd: this.cwd, env: this.env, windowsHide: true };
  }

  private get program(): string {
    const program = gitProgram(this.env);
    if (!program) throw gitNotFound();
    return program;
  }
}

const gitNotFound = (): Problem =>
  new Problem('no-git', 'git was not found', [
    'Install git 2.38 or later from https://git-scm.com/downloads, and make sure that it is on your PATH.',
  ]);

const withoutLevels = (stderr: string): string => stderr.replace(/^(fatal|error): /gm, '').trim();

const commandIn = (args: string[]): string | undefined =>
  args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');

export const gitComplaint = ({ code, stderr }: GitResult): string =>
  withoutLevels(stderr) || `exit code ${code}`;

export const gitFailure = (args: string[], result: GitResult): Problem =>
  new Problem('git', `git ${commandIn(args)} failed: ${gitComplaint(result)}`);

/** A job that a hook or a filter leaves in the background keeps standard error open, and is not waited for. */
function whenEnded(child: ChildProcessWithoutNullStreams, then: () => void): void {
  const when = (emitter: EventEmitter, event: string): Promise<unknown> =>
    new Promise((resolve) => emitter.once(event, resolve));
  const closed = when(child, 'close');
  // After the timer, the event loop gets one more turn to read what git itself wrote.
  const silent = Promise.all([when(child, 'exit'), when(child.stdout, 'end')])
    .then(() => sleep(LAST_WORDS_MILLISECONDS, undefined, { ref: false }))
    .then(() => yieldToEvents());
  void Promise.race([closed, silent]).then(() => {
    if (!child.stderr.destroyed) (child.stderr as Socket).unref();
    then();
  });
}

async function feed(stdin: Writable, chunks: AsyncIterable<Buffer>): Promise<void> {
  try {
    for await (const chunk of chunks) stdin.write(chunk);
  } finally {
    stdin.end();
  }
}
