/** Debian's patatt and python3-dkim, which sign the tests' mail and are the oracles for it. */
import { createPublicKey, generateKeyPairSync } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Repo, scratchFolder } from './sandbox';

export const ALGORITHMS = ['ed25519', 'openssh', 'openpgp'] as const;

export const withoutSeparator = (mail: string): string => mail.replace(/^From .*\n/, '');
export const withSeparator = (mail: string): string =>
  `From mboxrd@z Thu Jan  1 00:00:00 1970\n${mail.replace(/^(>*From )/gm, '>$1')}\n`;

const rawKey = (key, type): string => key.export({ format: 'der', type }).subarray(-32).toString('base64');

export class PatattSigner {
  private readonly home = Repo.create();
  readonly publicKey: string;
  readonly keyPath: string;

  constructor(algorithm: (typeof ALGORITHMS)[number], address = 'author@example.org') {
    const { home } = this;
    home.env.GNUPGHOME = scratchFolder();
    let key = join(home.path, 'key');
    if (algorithm === 'ed25519') {
      const pair = generateKeyPairSync('ed25519');
      home.write({ key: rawKey(pair.privateKey, 'pkcs8') });
      this.publicKey = `${rawKey(pair.publicKey, 'spki')}\n`;
    } else if (algorithm === 'openssh') {
      home.must('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
      this.publicKey = readFileSync(`${key}.pub`, 'utf8');
    } else {
      home.must('gpg', [
        '--batch',
        '--passphrase',
        '',
        '--quick-generate-key',
        `Test <${address}>`,
        'ed25519',
        'sign',
      ]);
      key = /^fpr:+(\w+)/m.exec(home.must('gpg', ['--with-colons', '--list-keys']).stdout)[1];
      this.publicKey = home.must('gpg', ['--armor', '--export']).stdout;
      this.endAgent();
    }
    home.git('config', 'patatt.signingkey', `${algorithm}:${key}`);
    home.git('config', 'user.email', address);
    this.keyPath = [algorithm, ...address.split('@').reverse(), 'default'].join('/');
  }

  /** From now on it says that it signs for that address. */
  claim(address: string): void {
    this.home.git('config', 'patatt.identity', address);
  }

  /** Neither has a separator. */
  sign(mail: string): string {
    const signed = this.home.must('patatt', ['sign'], mail).stdout;
    this.endAgent();
    return signed;
  }

  /** From now on that repository signs with this key, and trusts it. */
  lendTo(repo: Repo): void {
    const keyring = new Repo(scratchFolder());
    keyring.write({ [this.keyPath]: this.publicKey });
    repo.env.GNUPGHOME = this.home.env.GNUPGHOME;
    for (const key of ['patatt.signingkey', 'user.email'])
      repo.git('config', key, this.home.git('config', key));
    repo.git('config', 'patatt.keyringsrc', keyring.path);
  }

  endAgent(): void {
    this.home.run('gpgconf', ['--kill', 'gpg-agent']);
  }
}

/** In our words. */
export function patattVerdict(repo: Repo, mail: string): string {
  const { status, stderr } = repo.run('patatt', ['validate'], mail);
  return { 0: 'good', 4: 'none', 8: 'unknown-key', 32: 'bad' }[status] ?? `${status}: ${stderr}`;
}

const python = (code: string, mail: string, ...args: string[]): string =>
  new Repo(scratchFolder()).must(
    '/usr/bin/python3',
    ['-c', `import dkim, json, sys\nmail = sys.stdin.buffer.read()\n${code}`, ...args],
    mail.replaceAll('\n', '\r\n'),
  ).stdout;

export class DkimSigner {
  private readonly secret: string;
  readonly records: Record<string, string>;

  constructor(
    private readonly algorithm: 'rsa' | 'ed25519',
    private readonly domain = 'example.org',
  ) {
    const { privateKey } = generateKeyPairSync(algorithm, { modulusLength: 2048 });
    const isRsa = algorithm === 'rsa';
    const published = createPublicKey(privateKey);
    const key = isRsa
      ? published.export({ format: 'der', type: 'spki' }).toString('base64')
      : rawKey(published, 'spki');
    this.secret = isRsa ? privateKey.export({ format: 'pem', type: 'pkcs1' }) : rawKey(privateKey, 'pkcs8');
    this.records = { [`${algorithm}._domainkey.${domain}`]: `v=DKIM1; k=${algorithm}; p=${key}` };
  }

  sign(mail: string, { forms = 'relaxed/relaxed', withLength = false } = {}): string {
    const code = `kind, domain, key, forms = (each.encode() for each in sys.argv[1:])
sys.stdout.buffer.write(dkim.sign(mail, kind, domain, key, canonicalize=tuple(forms.split(b'/')),
  signature_algorithm=kind + b'-sha256', length=${withLength ? 'True' : 'False'}))`;
    return (
      python(code, mail, this.algorithm, this.domain, this.secret, forms).replaceAll('\r\n', '\n') + mail
    );
  }
}

export function dkimHolds(mail: string, records: Record<string, string>): boolean {
  const code = `records = json.loads(sys.argv[1])
print(dkim.verify(mail, dnsfunc=lambda name, timeout=0: records.get(name.decode().rstrip('.'), '').encode() or None))`;
  return python(code, mail, JSON.stringify(records)).trim() === 'True';
}
