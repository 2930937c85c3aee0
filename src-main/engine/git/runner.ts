import { type ChildProcessWithoutNullStreams, spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import type { Writable } from 'node:stream';
import { Problem, errorCode } from '../problem';
import { gitProgram } from './program';

export type Environment = Record<string, string | undefined>;

export interface RunOptions {
  input?: Buffer | string | AsyncIterable<Buffer>;
  /** Hears standard error as it comes. */
  onError?: (chunk: Buffer) => void;
}

export interface GitResult {
  /** `null` if a signal ended git. */
  code: number | null;
  stdout: Buffer;
  stderr: string;
}

// Ask the kernel for huge pages, and keep what is freed: page faults are otherwise up to a third of git's time.
const BULK_MALLOC = ['hugetlb=1', `trim_threshold=${2 ** 26}`, `mmap_threshold=${2 ** 25}`]
  .map((setting) => `glibc.malloc.${setting}`)
  .join(':');

/** The one place that starts git. */
export class Git {
  constructor(
    readonly cwd: string,
    private readonly env: Environment = process.env,
  ) {}

  with(env: Environment, cwd = this.cwd): Git {
    return new Git(cwd, { ...this.env, ...env });
  }

  /** A partial clone fetches what it lacks. Releases that do not know the first variable are stopped by the second. */
  get offline(): Git {
    return this.with({ GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: 'none' });
  }

  /** For a command that fills or churns much memory. Only glibc heeds it, and the user's own setting wins. */
  get forBulkWork(): Git {
    return this.with({ GLIBC_TUNABLES: this.env.GLIBC_TUNABLES ?? BULK_MALLOC });
  }

  start(args: string[]): ChildProcessWithoutNullStreams {
    const child = spawn(this.program, args, { cwd: this.cwd, env: this.env, windowsHide: true });
    // git may exit before it has read its input; its exit code tells why.
    child.stdin.on('error', () => undefined);
    return child;
  }

  /** Hands the terminal to git, and waits. */
  runInTerminal(args: string[]): void {
    spawnSync(this.program, args, { cwd: this.cwd, env: this.env, stdio: 'inherit' });
  }

  /** Any exit code is a result. */
  attempt(args: string[], { input, onError }: RunOptions = {}): Promise<GitResult> {
    return new Promise((resolve, reject) => {
      const child = this.start(args);
      const stdout: Buffer[] = [];
      const stderr: Buffer[] = [];
      child.stdout.on('data', (chunk: Buffer) => stdout.push(chunk));
      child.stderr.on('data', (chunk: Buffer) => {
        stderr.push(chunk);
        onError?.(chunk);
      });
      child.on('error', (error) => reject(this.startFailure(error)));
      child.on('close', (code) => {
        resolve({ code, stdout: Buffer.concat(stdout), stderr: Buffer.concat(stderr).toString() });
      });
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

export function gitComplaint({ code, stderr }: GitResult): string {
  return (
    stderr.replace(/^(fatal|error): /gm, '').trim() ||
    (code === null ? 'it was interrupted' : `exit code ${code}`)
  );
}

export function gitFailure(args: string[], result: GitResult): Problem {
  const command = args.find((arg, index) => !arg.startsWith('-') && args[index - 1] !== '-c');
  return new Problem('git', `git ${command} failed: ${gitComplaint(result)}`);
}

async function feed(stdin: Writable, chunks: AsyncIterable<Buffer>): Promise<void> {
  try {
    for await (const chunk of chunks) stdin.write(chunk);
  } finally {
    stdin.end();
  }
}
