/** Debian's Dovecot on loopback. Any user has the password or token "secret", and the one mailbox. */
import { type ChildProcess, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { Repo } from '../sandbox';
import { end, freePort, untilListening } from './programs';
import { mailsAsSent } from './public-inbox';
import { certificate } from './web';

export class Dovecot {
  // Short, for its sockets, and open to the user that it reads mail as.
  private readonly folder = fs.mkdtempSync('/tmp/imap-');
  private server: ChildProcess | undefined;
  private delivered = 0;
  readonly maildir = join(this.folder, 'home/Maildir');
  readonly tls = certificate();

  private constructor(
    readonly plainPort: number,
    readonly tlsPort: number,
  ) {}

  static async start(mailbox: string): Promise<Dovecot> {
    const dovecot = new Dovecot(await freePort(), await freePort());
    const { folder, maildir, tls, plainPort, tlsPort } = dovecot;
    fs.chmodSync(folder, 0o755);
    for (const name of ['new', 'cur', 'tmp']) fs.mkdirSync(join(maildir, name), { recursive: true });
    const block = (name: string, ...lines: string[]): string => [`${name} {`, ...lines, '}'].join('\n');
    const settings = [
      ...[`base_dir = ${folder}/run`, `state_dir = ${folder}/state`, 'log_path = /dev/stderr'],
      ...[
        'protocols = imap',
        'listen = 127.0.0.1',
        'hostname = localhost',
        'mail_location = maildir:~/Maildir',
      ],
      ...['ssl = yes', `ssl_cert = <${tls.certFile}`, `ssl_key = <${tls.keyFile}`],
      ...['auth_mechanisms = plain login xoauth2', 'auth_failure_delay = 0'],
      block('passdb', 'driver = static', 'args = password=secret nodelay=y'),
      block('userdb', 'driver = static', `args = uid=nobody gid=nogroup home=${folder}/home`),
      block('service anvil', block('unix_listener anvil-auth-penalty', 'mode = 0')),
      block(
        'service imap-login',
        block('inet_listener imap', `port = ${plainPort}`),
        block('inet_listener imaps', `port = ${tlsPort}`),
      ),
    ];
    fs.writeFileSync(join(folder, 'dovecot.conf'), `${settings.join('\n')}\n`);
    dovecot.add(mailbox);
    await dovecot.listen();
    return dovecot;
  }

  get url(): string {
    return `imaps://user@127.0.0.1:${this.tlsPort}/INBOX`;
  }

  add(mailbox: string, encoding: BufferEncoding = 'utf8'): void {
    for (const mail of mailsAsSent(mailbox)) {
      const name = `${1_700_000_000 + this.delivered++}.test`;
      fs.writeFileSync(join(this.maildir, 'tmp', name), mail, encoding);
      fs.renameSync(join(this.maildir, 'tmp', name), join(this.maildir, 'new', name));
    }
    new Repo(this.folder).must('chown', ['-R', 'nobody:nogroup', 'home']);
  }

  /** As after a restore from a backup: the UIDs start again, under another UIDVALIDITY. */
  async renumber(): Promise<void> {
    await end(this.server as ChildProcess);
    for (const name of fs.readdirSync(this.maildir))
      if (name.startsWith('dovecot')) fs.rmSync(join(this.maildir, name));
    fs.writeFileSync(join(this.maildir, 'dovecot-uidlist'), '3 V42 N1\n');
    this.add('');
    await this.listen();
  }

  async stop(): Promise<void> {
    if (this.server) await end(this.server);
    fs.rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
  }

  private async listen(): Promise<void> {
    const env = { PATH: `${process.env.PATH}:/usr/sbin`, DOVECOT_HOSTDOMAIN: 'localhost' };
    const args = ['-F', '-c', join(this.folder, 'dovecot.conf')];
    this.server = spawn('dovecot', args, { env, stdio: ['ignore', 'ignore', 'pipe'] });
    await untilListening(this.server, this.plainPort);
  }
}
