/** Who signed a mail, as the engine, the command line and the page share it. */

/** `good` needs a key from a keyring, never the one that the mail claims. */
export interface PatattVerdict {
  verdict: 'good' | 'unknown-key' | 'bad' | 'none';
  signer?: string;
  algorithm?: string;
  /** Of the key that made the signature, or that the mail claims did. */
  fingerprint?: string;
  /** Why it is not good, in words. */
  reason?: string;
  /** The signer is the patch's author. */
  byAuthor?: boolean;
  /** It holds under the key that the mail carries, which could therefore be trusted. */
  trustable?: boolean;
  /** The signer is known by another key. */
  keyChanged?: boolean;
}

/** `unanswered` is for a look-up that failed, and is tried again. */
export interface DkimVerdict {
  verdict: 'good' | 'bad' | 'changed' | 'expired' | 'no-key' | 'unanswered' | 'none';
  domain?: string;
  /** The signing domain is the sender's. */
  bySender?: boolean;
}

export interface Signatures {
  patatt: PatattVerdict;
  /** Absent where it was not checked. */
  dkim?: DkimVerdict;
}

export interface SignatureNote {
  tone: 'good' | 'muted' | 'warn' | 'bad';
  text: string;
}

const isVouchedFor = ({ patatt, dkim }: Signatures): boolean =>
  patatt.verdict === 'good' || (dkim?.verdict === 'good' && dkim.bySender === true);

/**
 * A signature that should hold does not. A good patatt signature outweighs DKIM, which relays break. The reverse would
 * let whoever has the sender's mailbox do without their key.
 */
export const hasFailed = (signatures: Signatures): boolean =>
  signatures.patatt.verdict === 'bad' || (signatures.dkim?.verdict === 'bad' && !isVouchedFor(signatures));

function patattNote({ verdict, signer, reason, keyChanged }: PatattVerdict): SignatureNote[] {
  if (verdict === 'good') return [{ tone: 'good', text: `Signed by ${signer}` }];
  if (verdict === 'bad') return [{ tone: 'bad', text: `The signature does not hold: ${reason}` }];
  if (keyChanged) return [{ tone: 'warn', text: `${signer} has signed with another key before` }];
  return reason ? [{ tone: 'muted', text: `Signature not checked: ${reason}` }] : [];
}

function dkimNote(signatures: Signatures): SignatureNote[] {
  const { verdict = 'none', domain, bySender } = signatures.dkim ?? {};
  if (verdict === 'none') return [];
  if (verdict === 'good' && bySender) return [{ tone: 'good', text: `Sent through ${domain} (DKIM)` }];
  if (verdict === 'bad' && !isVouchedFor(signatures))
    return [{ tone: 'bad', text: `The mail was changed after ${domain} signed it (DKIM)` }];
  const words = {
    good: `signed by ${domain}, which is not the sender's domain`,
    bad: 'changed on its way',
    changed: 'changed by the list',
    expired: 'expired',
    'no-key': `no key at ${domain}`,
    unanswered: `no answer from the DNS for ${domain}`,
  };
  return [{ tone: 'muted', text: `DKIM: ${words[verdict]}` }];
}

export const notesOn = (signatures: Signatures): SignatureNote[] => [
  ...patattNote(signatures.patatt),
  ...dkimNote(signatures),
];

/** What a row of the queue says of the patches of a version, of which `signed` are those with a verdict. */
export function summaryOf(signed: Signatures[], patches: number): SignatureNote | undefined {
  const forAll = (holds: (each: Signatures) => unknown): boolean =>
    patches > 0 && signed.length >= patches && signed.every(holds);
  if (signed.some(hasFailed)) return { tone: 'bad', text: 'a signature does not hold' };
  if (signed.some(({ patatt }) => patatt.keyChanged)) return { tone: 'warn', text: 'signed with a new key' };
  if (forAll(({ patatt }) => patatt.verdict === 'good' && patatt.byAuthor))
    return { tone: 'muted', text: 'signed by its author' };
  if (forAll(({ patatt }) => patatt.verdict === 'good')) return { tone: 'muted', text: 'signed' };
  return forAll(isVouchedFor) ? { tone: 'muted', text: 'DKIM holds' } : undefined;
}
