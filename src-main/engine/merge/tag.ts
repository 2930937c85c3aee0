import type { TagVerdict } from '../../../shared/api/pull';
import { type ByteString, toByteString, toText, trim } from '../bytes';
import type { Repository } from '../git/repository';

export interface Tag {
  name: string;
  message: string;
  /** The whole object, if it is signed. A merge carries it, so that the signature can be checked later. */
  signed?: ByteString;
}

const SIGNATURE = /^-----BEGIN (PGP SIGNATURE|PGP MESSAGE|SSH SIGNATURE|SIGNED MESSAGE)-----$/m;

/** Gives nothing where `ref` is a commit. */
export async function readTag({ git }: Repository, ref: string): Promise<Tag | undefined> {
  if ((await git.optionalLine(['cat-file', '-t', ref])) !== 'tag') return undefined;
  const text = toByteString(await git.run(['cat-file', 'tag', ref]));
  const [message = ''] = text.slice(text.indexOf('\n\n') + 2).split(SIGNATURE);
  return {
    name: toText(/^tag (.*)/m.exec(text)?.[1] ?? ''),
    message: toText(trim(message)),
    signed: SIGNATURE.test(text) ? text : undefined,
  };
}

/** By the user's own keys, as `git verify-tag` has it. */
export async function verifyTag({ git }: Repository, ref: string): Promise<TagVerdict> {
  const { code, stderr } = await git.with({ LC_ALL: 'C' }).attempt(['verify-tag', '--raw', ref]);
  const signer =
    /^\[GNUPG:\] (?:GOOD|BAD|EXP|EXPKEY|REVKEY)SIG \w+ (.*)|^Good "git" signature for (.*) with /m
      .exec(stderr)
      ?.slice(1)
      .find(Boolean);
  if (code === 0)
    return {
      verdict: 'good',
      signer,
      detail: /^\[GNUPG:\] TRUST_(UNDEFINED|NEVER)/m.test(stderr)
        ? 'your keyring does not vouch for the key'
        : undefined,
    };
  if (/^\[GNUPG:\] REVKEYSIG/m.test(stderr))
    return { verdict: 'bad', signer, detail: 'its key has been revoked' };
  if (/^\[GNUPG:\] BADSIG|incorrect signature|Signature verification failed/m.test(stderr))
    return { verdict: 'bad', signer };
  const key = /^\[GNUPG:\] NO_PUBKEY (\w+)|key (SHA256:\S+)/m.exec(stderr)?.slice(1).find(Boolean);
  const detail = /^\[GNUPG:\] EXP(KEY)?SIG/m.test(stderr)
    ? 'it or its key has expired'
    : key
      ? `you lack the key ${key}`
      : stderr
          .trim()
          .split('\n')
          .at(-1)
          ?.replace(/^(error|fatal): /, '');
  return { verdict: 'unknown-key', signer, detail };
}
