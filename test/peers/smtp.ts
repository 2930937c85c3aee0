/** Debian's aiosmtpd on loopback. The user is "user", with the password "secret" or the token "token". */
import { type ChildProcess, spawn } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROJECT, type Repo, scratchFolder } from '../sandbox';
import { withSeparator } from '../signers';
import { end, freePort, untilListening } from './programs';
import { certificate } from './web';

export class SmtpServer {
  private readonly folder = scratchFolder();
  private server: ChildProcess | undefined;
  readonly certificate = certificate();

  private constructor(
    readonly port: number,
    private readonly mode: 'starttls' | 'tls',
  ) {}

  static async start(mode: 'starttls' | 'tls' = 'starttls'): Promise<SmtpServer> {
    const smtp = new SmtpServer(await freePort(), mode);
    await smtp.listen();
    return smtp;
  }

  async listen(): Promise<void> {
    const { certFile, keyFile } = this.certificate;
    const args = [
      '-W',
      'ignore',
      join(PROJECT, 'test/peers/smtp.py'),
      this.folder,
      String(this.port),
      certFile,
      keyFile,
      this.mode,
    ];
    this.server = spawn('/usr/bin/python3', args, { stdio: ['ignore', 'ignore', 'pipe'] });
    await untilListening(this.server, this.port);
  }

  configure(repo: Repo, more: Record<string, string> = {}): void {
    const keys = {
      ...{
        smtpServer: 'localhost',
        smtpServerPort: String(this.port),
        smtpEncryption: this.mode === 'tls' ? 'ssl' : 'tls',
      },
      ...{
        smtpSSLCertPath: this.certificate.certFile,
        smtpUser: 'user',
        smtpPass: 'secret',
        confirm: 'never',
        ...more,
      },
    };
    for (const [key, value] of Object.entries(keys)) if (value) repo.git('config', `sendemail.${key}`, value);
  }

  failAt(number: number, kind: 'later' | 'drop-before' | 'drop-after' | 'hang'): void {
    writeFileSync(join(this.folder, 'fault'), `${number} ${kind}`);
  }

  /** `text` has LF for each line end. */
  get received() {
    const path = join(this.folder, 'received');
    const lines = existsSync(path) ? readFileSync(path, 'utf8').split('\n').slice(0, -1) : [];
    return lines.map((line) => {
      const { from, to, data } = JSON.parse(line);
      const text = Buffer.from(data, 'latin1').toString().replaceAll('\r\n', '\n');
      const top = text.slice(0, text.indexOf('\n\n')).replace(/\n[ \t]+/g, ' ');
      const header = (name: string) => new RegExp(`^${name}: (.*)`, 'im').exec(top)?.[1];
      return { from, to, text, header };
    });
  }

  /** As an mboxrd. */
  mailbox(from = 0): string {
    return this.received
      .slice(from)
      .map(({ text }) => withSeparator(text))
      .join('');
  }

  async stop(): Promise<void> {
    if (this.server) await end(this.server);
  }
}
