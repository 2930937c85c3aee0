/** Signs a mail in patatt's format, with the key that `patatt.signingkey` names. */
import { createPrivateKey, createPublicKey, sign } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { type ByteString, fromText } from '../bytes';
import { readIfPresent, withScratchFolder } from '../files';
import type { Surroundings } from '../git/repository';
import { runTool } from '../git/tools';
import { plainLetter } from '../mail/letter';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { algorithmNamed } from './algorithms';
import { dataHome } from './keyring';
import { bodyTagsOf, signedTextOf } from './signed-text';
import { tagsIn, wireFormsOf } from './wire';

/** Gives the signature, and the tag of X-Developer-Key that names its key. */
type Signing = (key: string, digest: Buffer, where: Surroundings) => Promise<[Buffer, string]>;

const ED25519_DER_PREFIX = Buffer.from('302e020100300506032b657004220420', 'hex');
// Long enough to type a passphrase, or to touch a key.
const PATIENCE_MILLISECONDS = 5 * 60_000;

const failure = (why: string): Problem =>
  new Problem('usage', `the mail could not be signed with patatt.signingkey: ${why}`, ['Nothing was sent.']);

const pathOf = (key: string, { git }: Surroundings): string =>
  resolve(git.cwd, key.replace(/^~(?=\/)/, homedir()));

function withTool(
  program: string,
  digest: Buffer,
  args: string[],
): Promise<{ output: string; signed: Buffer }> {
  return withScratchFolder(join(tmpdir(), 'patchdesk-sign-'), async (folder) => {
    writeFileSync(join(folder, 'digest'), digest);
    const { code, output, said } = await runTool(
      program,
      [...args, 'digest'],
      folder,
      undefined,
      PATIENCE_MILLISECONDS,
    );
    if (code !== 0) throw failure(said.trim());
    return { output, signed: readFileSync(join(folder, 'digest.sig')) };
  });
}

const SIGNINGS: Record<string, Signing> = {
  ed25519(name, digest, where) {
    const files = [
      pathOf(name, where),
      join(dataHome(), 'patatt', 'private', `${name}.key`),
      pathOf(`.git/.${name}.key`, where),
    ];
    const seed = Buffer.from(String(files.map(readIfPresent).find(Boolean) ?? ''), 'base64');
    if (seed.length !== 32) throw failure(`there is no ed25519 key named ${name}`);
    const key = createPrivateKey({
      key: Buffer.concat([ED25519_DER_PREFIX, seed]),
      format: 'der',
      type: 'pkcs8',
    });
    const published = createPublicKey(key).export({ format: 'der', type: 'spki' }).subarray(-32);
    return Promise.resolve([
      Buffer.concat([sign(null, digest, key), digest]),
      `pk=${published.toString('base64')}`,
    ]);
  },
  async openssh(file, digest, where) {
    const program = where.config.string('gpg.ssh.program') ?? 'ssh-keygen';
    const { signed } = await withTool(program, digest, [
      '-Y',
      'sign',
      '-n',
      'patatt',
      '-f',
      pathOf(file, where),
    ]);
    const signature = Buffer.from(signed.toString().replace(/^-----.*/gm, ''), 'base64');
    return [signature, `fpr=${algorithmNamed('openssh', '')?.claimed(signature, new Map()).fingerprint}`];
  },
  async openpgp(key, digest, { config }) {
    const program = config.string('gpg.openpgp.program') ?? config.string('gpg.program') ?? 'gpg';
    const args = [
      '--batch',
      '--no-armor',
      '--status-fd=1',
      `--local-user=${key}`,
      '--set-filename',
      '',
      '--output=digest.sig',
      '--sign',
    ];
    const { output, signed } = await withTool(program, digest, args);
    return [signed, `fpr=${/KEY_CONSIDERED (\w+)/.exec(output)?.[1] ?? key}`];
  },
};

/** Gives nothing where mail is not to be signed. */
export function signerIn(
  where: Surroundings,
  sender: Person,
): ((mail: ByteString) => Promise<ByteString>) | undefined {
  const { config } = where;
  const setting = config.string('patatt.signingkey');
  if (!setting || config.boolean('b4.send-no-patatt-sign')) return undefined;
  const [, algorithm = '', key = ''] = /^(ed25519|openssh|openpgp):(.+)$/.exec(setting) ?? [];
  const signing = SIGNINGS[algorithm];
  if (!signing) throw failure('it must begin with ed25519:, openssh: or openpgp:');
  const word = (text: string): ByteString => fromText(text).replace(/[\s;]/g, '');
  const identity =
    word(config.string('patatt.identity') ?? config.string('user.email') ?? '') || sender.email;
  const selector = word(config.string('patatt.selector') ?? '');

  return async (given) => {
    const end = given.indexOf('\n\n') + 1;
    const top = given.slice(0, end).replace(/^X-Developer-(Signature|Key):.*\n(?:[ \t].*\n)*/gim, '');
    const letter = plainLetter(top + given.slice(end), '');
    const { length, hash } = bodyTagsOf(letter.raw);
    const time = algorithm === 'openpgp' ? '' : ` t=${Math.floor(Date.now() / 1000)};`;
    const value = ` v=1; a=${algorithm}-sha256;${time} l=${length};\n i=${identity};${selector && ` s=${selector};`} h=from:subject:message-id;\n bh=${hash};\n b=`;
    const field = { name: 'x-developer-signature', text: '', value };
    const [digest] = signedTextOf(letter, wireFormsOf(letter), field, tagsIn(value)).digests;
    if (!digest) throw failure('the mail has no author');
    const [signature, named] = await signing(key, digest, where);
    const folded = signature.toString('base64').replace(/.{74}(?=.)/g, '$&\n ');
    return `${top}X-Developer-Signature:${value}${folded}\nX-Developer-Key: i=${identity}; a=${algorithm};\n ${named}\n${given.slice(end)}`;
  };
}
