/** Debian's public-inbox on loopback, with one list and the index of all lists. */
import { type ChildProcess, spawn } from 'node:child_process';
import { join } from 'node:path';
import { Repo, scratchFolder } from '../sandbox';
import { end, freePort, untilListening } from './programs';

/** The mails of an mboxrd, as they were sent. */
export const mailsAsSent = (mailbox: string): string[] =>
  mailbox
    .split(/^From (?:mboxrd@z|[0-9a-f]{40}) .*\n/m)
    .slice(1)
    .map((mail) => mail.replace(/\n\n$/, '\n').replace(/^>(>*From )/gm, '$1'));

/** Commits each mail as the file `m`, as an epoch of the archive has them. */
export function commitMails(epoch: Repo, mails: string[], encoding: BufferEncoding = 'utf8'): void {
  const tip = epoch.run('git', ['rev-parse', '--quiet', '--verify', 'master']).stdout;
  const commits = mails.map(
    (mail, index) =>
      `commit refs/heads/master\ncommitter list <list@example.org> 1700000000 +0000\ndata 1\nm\n` +
      `${index === 0 && tip ? `from ${tip}` : ''}M 100644 inline m\ndata ${Buffer.byteLength(mail, encoding)}\n${mail}\n`,
  );
  epoch.must('git', ['fast-import', '--quiet'], Buffer.from(commits.join(''), encoding));
}

export class PublicInbox {
  private readonly home = new Repo(scratchFolder());
  private server: ChildProcess | undefined;
  readonly folder = join(this.home.path, 'list');
  readonly origin: string;
  readonly list: string;

  private constructor(private readonly port: number) {
    this.origin = `http://127.0.0.1:${port}`;
    this.list = `${this.origin}/list/`;
    Object.assign(this.home.env, { HOME: this.home.path, PI_CONFIG: join(this.home.path, 'config') });
  }

  static async start(mailbox: string, encoding?: BufferEncoding): Promise<PublicInbox> {
    const inbox = new PublicInbox(await freePort());
    const { home, folder, origin } = inbox;
    home.must('public-inbox-init', ['-V2', '-j1', 'list', folder, `${origin}/list`, 'list@example.org']);
    home.git('config', '--file=config', 'extindex.all.topdir', join(home.path, 'all'));
    home.git('config', '--file=config', 'extindex.all.url', `${origin}/all`);
    await inbox.add(mailbox, encoding);
    return inbox;
  }

  /** The server is started again, since it would search its old index for some seconds more. */
  async add(mailbox: string, encoding?: BufferEncoding): Promise<void> {
    await this.stop();
    commitMails(new Repo(join(this.folder, 'git/0.git')), mailsAsSent(mailbox), encoding);
    this.home.must('public-inbox-index', ['-j0', '--no-fsync', this.folder]);
    this.home.must('public-inbox-extindex', ['-j0', '--no-fsync', '--all', 'all']);
    const args = ['-W0', '-l', `127.0.0.1:${this.port}`];
    this.server = spawn('public-inbox-httpd', args, {
      env: this.home.env,
      stdio: ['ignore', 'ignore', 'pipe'],
    });
    await untilListening(this.server, this.port);
  }

  async stop(): Promise<void> {
    if (this.server) await end(this.server);
  }
}
