/** patatt's three kinds of signature. */
import { type KeyObject, createHash, createPublicKey, verify } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readIfPresent, withScratchFolder } from '../files';
import type { Surroundings } from '../git/repository';
import { runTool } from '../git/tools';
import type { Tags } from './wire';

/** `no-key` and `expired` come only from gpg, which has keys of its own. */
export type Proof = 'holds' | 'fails' | 'no-key' | 'expired';

export interface Algorithm {
  /** The key that the mail carries, as a keyring would hold it, and its name. `claim` is its X-Developer-Key. */
  claimed(signature: Buffer, claim: Tags): { key?: Buffer; fingerprint?: string };
  /** The name of a key from a keyring, where that can be told without a program. */
  fingerprintOf(key: Buffer): string | undefined;
  prove(signature: Buffer, digest: Buffer, key: Buffer | undefined, where: Surroundings): Promise<Proof>;
}

const ED25519_SIGNATURE_BYTES = 64;
const ED25519_DER_PREFIX = Buffer.from('302a300506032b6570032100', 'hex');
// After "SSHSIG" and the format's version.
const SSH_KEY_OFFSET = 10;

export const ed25519Key = (bytes: Buffer): KeyObject | undefined =>
  bytes.length === 32
    ? createPublicKey({ key: Buffer.concat([ED25519_DER_PREFIX, bytes]), format: 'der', type: 'spki' })
    : undefined;

const decoded = (base64: Buffer | string = ''): Buffer => Buffer.from(base64.toString(), 'base64');

const nameOf = (key: Buffer): string =>
  `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;

const inScratch = <T>(work: (folder: string) => Promise<T>): Promise<T> =>
  withScratchFolder(join(tmpdir(), 'patchdesk-key-'), work);

const ed25519: Algorithm = {
  claimed(_, claim) {
    const key = decoded(claim.get('pk'));
    return ed25519Key(key)
      ? { key: Buffer.from(`${key.toString('base64')}\n`), fingerprint: key.toString('base64') }
      : {};
  },
  // The key is short, and is what its owner publishes.
  fingerprintOf: (key) => decoded(key).toString('base64'),
  prove(signed, digest, stored) {
    const key = ed25519Key(decoded(stored));
    const signature = signed.subarray(0, ED25519_SIGNATURE_BYTES);
    const holds =
      key && signed.subarray(ED25519_SIGNATURE_BYTES).equals(digest) && verify(null, digest, key, signature);
    return Promise.resolve(holds ? 'holds' : 'fails');
  },
};

const sshString = (bytes: Buffer, at: number): Buffer =>
  bytes.length < at + 4 ? Buffer.alloc(0) : bytes.subarray(at + 4, at + 4 + bytes.readUInt32BE(at));

const sshKeyIn = (stored: Buffer | undefined): string[] =>
  /^\s*([\w@.-]+) +([\w+/=]+)/.exec(stored?.toString() ?? '')?.slice(1) ?? [];

const openssh: Algorithm = {
  claimed(signature) {
    const key = sshString(signature, SSH_KEY_OFFSET);
    const type = sshString(key, 0).toString();
    if (!/^[\w@.-]+$/.test(type)) return {};
    return { key: Buffer.from(`${type} ${key.toString('base64')}\n`), fingerprint: nameOf(key) };
  },
  fingerprintOf: (key) => nameOf(decoded(sshKeyIn(key)[1])),
  prove: (signature, digest, key, { config }) =>
    inScratch(async (folder) => {
      const lines = signature.toString('base64').replace(/.{1,70}/g, '$&\n');
      writeFileSync(join(folder, 'signers'), `signer namespaces="patatt" ${sshKeyIn(key).join(' ')}\n`);
      writeFileSync(
        join(folder, 'signature'),
        `-----BEGIN SSH SIGNATURE-----\n${lines}-----END SSH SIGNATURE-----\n`,
      );
      const args = ['-Y', 'verify', '-n', 'patatt', '-I', 'signer', '-f', 'signers', '-s', 'signature'];
      const { code } = await runTool(config.string('gpg.ssh.program') ?? 'ssh-keygen', args, folder, digest);
      return code === 0 ? 'holds' : 'fails';
    }),
};

/** Without a key from a keyring, the user's own keys count, but only one that bears the signer's address. */
function openpgp(signer: string): Algorithm {
  return {
    claimed: (_, claim) => ({ fingerprint: /^[0-9A-F]{16,64}$/i.exec(claim.get('fpr') ?? '')?.[0] }),
    fingerprintOf: () => undefined,
    prove: (signature, digest, key, { config }) =>
      inScratch(async (folder) => {
        const program = config.string('gpg.openpgp.program') ?? config.string('gpg.program') ?? 'gpg';
        const quietly = ['--batch', '--no-autostart', '--no-auto-key-retrieve', '--no-auto-check-trustdb'];
        const gpg = async (args: string[], input?: Buffer): Promise<string> =>
          (await runTool(program, [...quietly, ...(key ? ['--homedir=.'] : []), ...args], folder, input))
            .output;
        if (key) await gpg(['--import'], key);
        const verifying = ['--status-fd=1', '--max-output=1024', '--output=digest', '--verify'];
        const status = await gpg(verifying, signature);
        const says = (word: string): boolean => status.includes(`[GNUPG:] ${word} `);
        const primary = /^\[GNUPG:\] VALIDSIG .* ([0-9A-F]{40,64})\r?$/m.exec(status)?.[1];
        if (says('NO_PUBKEY')) return 'no-key';
        if (!primary || !readIfPresent(join(folder, 'digest'))?.equals(digest)) return 'fails';
        const names = key ? [] : (await gpg(['--with-colons', '--list-keys', primary])).split('\n');
        const isSigners = (line: string): boolean =>
          /^uid:[^r]/.test(line) && (line.split(':')[9] ?? '').toLowerCase().split(/[<>]/).includes(signer);
        if (!key && !names.some(isSigners)) return 'no-key';
        return says('GOODSIG') ? 'holds' : says('REVKEYSIG') ? 'fails' : 'expired';
      }),
  };
}

export const algorithmNamed = (name: string, signer: string): Algorithm | undefined =>
  new Map(Object.entries({ ed25519, openssh, openpgp: openpgp(signer) })).get(name);
