/** Real repositories in a scratch folder, with a HOME of their own and a fixed clock. */
import { execFile, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PROJECT = fileURLToPath(new URL('..', import.meta.url));
export const CLI = join(PROJECT, 'dist/cli.cjs');

let scratch: string | undefined;
let home: string | undefined;

export function scratchFolder(): string {
  scratch ??= fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'patchdesk-test-')));
  return fs.mkdtempSync(join(scratch, 'x'));
}

export function removeScratch(): void {
  if (scratch) fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  scratch = home = undefined;
}

export function scratchFile(name: string, content: string | Buffer): string {
  const path = join(scratchFolder(), name);
  fs.writeFileSync(path, content);
  return path;
}

export function isolatedEnvironment(): Record<string, string> {
  home ??= scratchFolder();
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(GIT_|XDG_(CONFIG|DATA|CACHE)|EMAIL$|ELECTRON_|NODE_EXTRA_CA_CERTS$|GNUPGHOME$|SSH_ASKPASS)|_proxy$/i.test(
        name,
      ),
  );
  return {
    ...(Object.fromEntries(inherited) as Record<string, string>),
    HOME: home,
    TMPDIR: home,
    PATCHDESK_DATA_DIR: join(home, 'data'),
    TZ: 'UTC',
    LC_ALL: 'C.UTF-8',
    GIT_CONFIG_SYSTEM: join(PROJECT, 'test/gitconfig'),
    no_proxy: '127.0.0.1,localhost',
    GIT_AUTHOR_NAME: 'Zoë Author',
    GIT_AUTHOR_EMAIL: 'author@example.org',
    GIT_AUTHOR_DATE: '1700000000 +0100',
    GIT_COMMITTER_NAME: 'Test Maintainer',
    GIT_COMMITTER_EMAIL: 'maintainer@example.org',
    GIT_COMMITTER_DATE: '1710000000 +0000',
  };
}

/** null deletes a file. */
export type Files = Record<string, string | Buffer | null | { link: string } | { executable: string }>;

export interface Outcome {
  status: number | null;
  stdout: string;
  stderr: string;
  bytes: Buffer;
}

export class Repo {
  env: Record<string, string | undefined> = isolatedEnvironment();

  constructor(readonly path = join(scratchFolder(), 'project')) {}

  static create(files?: Files, ...initFlags: string[]): Repo {
    const repo = new Repo();
    fs.mkdirSync(repo.path);
    repo.git('init', '--quiet', '--template=', '--initial-branch=main', ...initFlags);
    if (files) repo.commit('Start', files);
    return repo;
  }

  run(program: string, args: string[], input?: string | Buffer): Outcome {
    const { status, stdout, stderr, error } = spawnSync(program, args, {
      cwd: this.path,
      env: this.env,
      input,
      maxBuffer: 2 ** 30,
    });
    if (error && !stdout) throw error;
    return { status, stdout: stdout.toString(), stderr: stderr.toString(), bytes: stdout };
  }

  /** Throws unless the program succeeds. */
  must(program: string, args: string[], input?: string | Buffer): Outcome {
    const outcome = this.run(program, args, input);
    if (outcome.status !== 0)
      throw new Error(`${program} ${args.join(' ')}: ${outcome.stdout}${outcome.stderr}`);
    return outcome;
  }

  git(...args: string[]): string {
    return this.must('git', args).stdout.trimEnd();
  }

  patchdesk(args: string[], input?: string | Buffer): Outcome {
    return this.run(process.execPath, [CLI, ...args], input);
  }

  /** Lets the servers of this process answer meanwhile. */
  running(args: string[]): Promise<Omit<Outcome, 'bytes'>> {
    return new Promise((resolve) => {
      const options = { cwd: this.path, env: this.env, maxBuffer: 2 ** 30 };
      const child = execFile(process.execPath, [CLI, ...args], options, (_, stdout, stderr) =>
        resolve({ status: child.exitCode, stdout, stderr }),
      );
      child.stdin?.end();
    });
  }

  formatPatch(...args: string[]): string {
    return this.must('git', ['format-patch', '--stdout', ...args]).stdout;
  }

  /** The mails that `b4 am` picks from the thread of `messageId`. */
  b4(mailbox: string, messageId: string): Buffer {
    // Without these it ends, and says nothing.
    this.git('config', 'user.name', 'Test Maintainer');
    this.git('config', 'user.email', 'maintainer@example.org');
    return this.must('b4', [
      'am',
      '--use-local-mbox',
      mailbox,
      '--apply-cover-trailers',
      '-o',
      '-',
      messageId,
    ]).bytes;
  }

  write(files: Files): void {
    for (const [name, content] of Object.entries(files)) {
      const path = join(this.path, name);
      fs.mkdirSync(dirname(path), { recursive: true });
      fs.rmSync(path, { force: true, recursive: true });
      if (content === null) continue;
      if (typeof content === 'string' || Buffer.isBuffer(content)) fs.writeFileSync(path, content);
      else if ('link' in content) fs.symlinkSync(content.link, path);
      else fs.writeFileSync(path, content.executable, { mode: 0o755 });
    }
  }

  read(name: string, encoding: BufferEncoding = 'utf8'): string {
    return fs.readFileSync(join(this.path, name), encoding);
  }

  has(name: string): boolean {
    return fs.lstatSync(join(this.path, name), { throwIfNoEntry: false }) !== undefined;
  }

  commit(message: string, files: Files = {}): string {
    this.write(files);
    this.git('add', '--all');
    this.must('git', ['commit', '--quiet', '--allow-empty', '--cleanup=whitespace', '--file=-'], message);
    return this.head;
  }

  /** Commits on a side branch, and gives their mails. The checked-out branch stays as it was. */
  mailsFor(commits: [message: string, files: Files][], ...flags: string[]): string {
    const branch = this.git('symbolic-ref', '--short', 'HEAD');
    this.git('switch', '--quiet', '-C', 'sent');
    for (const [message, files] of commits) this.commit(message, files);
    const mails = this.formatPatch(...flags, `${branch}..sent`);
    this.git('switch', '--quiet', branch);
    return mails;
  }

  /** Drops the side branch and its objects, as a recipient would lack them. */
  forgetSent(): void {
    this.git('branch', '--quiet', '-D', 'sent');
    this.git('reflog', 'expire', '--expire=now', '--all');
    this.git('prune', '--expire=now');
  }

  hook(name: string, script: string): void {
    this.write({ [`.git/hooks/${name}`]: { executable: `#!/bin/sh\n${script}\n` } });
  }

  copy(): Repo {
    const copy = new Repo();
    copy.env = { ...this.env };
    this.must('cp', ['-a', this.path, copy.path]);
    copy.run('git', ['update-index', '-q', '--refresh']);
    return copy;
  }

  get head(): string {
    return this.git('rev-parse', 'HEAD');
  }

  /** Oldest first, without the first commit. */
  get subjects(): string[] {
    return this.git('log', '--reverse', '--format=%s').split('\n').slice(1);
  }

  /** The branch, the index, the work tree, and whether a run is stopped. */
  get state() {
    return {
      head: this.run('git', ['rev-parse', '--verify', '--quiet', 'HEAD']).stdout,
      index: this.git('ls-files', '--stage'),
      status: this.git('status', '--porcelain', '--ignored'),
      isStopped: fs.existsSync(this.git('rev-parse', '--path-format=absolute', '--git-path', 'rebase-apply')),
    };
  }
}

/** Numbered lines, with some of them replaced. */
export const numbered = (count: number, changes: Record<number, string> = {}): string =>
  Array.from({ length: count }, (_, index) => `${changes[index + 1] ?? `line ${index + 1}`}\n`).join('');

export const splitMails = (mailbox: string): string[] =>
  mailbox.split(/^(?=From [0-9a-f]{40,64} Mon Sep 17)/m);
