/** The verdict on a mail's X-Developer-Signature headers. patatt.test.ts holds it against patatt's own. */
import type { PatattVerdict } from '../../../shared/signature';
import { toText } from '../bytes';
import { parseAddress } from '../mail/address';
import { forgivingConverter } from '../mail/charset';
import { decodeWords } from '../mail/headers';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { type Proof, algorithmNamed } from './algorithms';
import { type KeyName, type Keyring, storeKey } from './keyring';
import { signedTextOf } from './signed-text';
import { type Field, type Tags, type WireMail, fieldsNamed, isRebuilt, tagsIn, wireFormsOf } from './wire';

const MOST_SIGNATURES = 5;
const WEIGHTIEST_FIRST: PatattVerdict['verdict'][] = ['bad', 'good', 'unknown-key'];

interface Checked extends PatattVerdict {
  /** Set where it is `trustable`. */
  offer?: { name: KeyName; key: Buffer };
}

const tagsOf = ({ value }: Field): Tags =>
  tagsIn(
    decodeWords(
      value.replaceAll('\n', ''),
      forgivingConverter('UTF-8', () => undefined),
    ),
  );

async function checkOne(
  letter: Letter,
  forms: [WireMail, ...WireMail[]],
  field: Field,
  keyring: Keyring,
  touched: string[],
): Promise<Checked> {
  const [[mail], tags] = [forms, tagsOf(field)];
  const sender = parseAddress(fieldsNamed(mail, 'from').at(-1)?.value.replaceAll('\n', '') ?? '').email;
  const name: KeyName = {
    algorithm: (tags.get('a') ?? '').replace(/-sha256$/, ''),
    signer: (tags.get('i') ?? sender).toLowerCase(),
    selector: tags.get('s') ?? 'default',
  };
  const about = { signer: toText(name.signer), algorithm: toText(name.algorithm) };
  const algorithm = algorithmNamed(name.algorithm, about.signer);
  if (!algorithm) return { ...about, verdict: 'unknown-key', reason: 'it is of a kind that is not known' };

  const signature = Buffer.from(tags.get('b') ?? '', 'base64');
  const claim = fieldsNamed(mail, 'x-developer-key')
    .map(tagsOf)
    .find((each) => each.get('a') === name.algorithm && each.get('i')?.toLowerCase() === name.signer);
  const claimed = algorithm.claimed(signature, claim ?? new Map());
  const { author, digests, fault } = signedTextOf(letter, forms, field, tags);
  const prove = async (key: Buffer | undefined): Promise<Proof> => {
    let proof: Proof = 'fails';
    for (const digest of fault ? [] : digests)
      if (proof === 'fails') proof = await algorithm.prove(signature, digest, key, keyring.surroundings);
    return proof;
  };
  const judged = (verdict: Checked['verdict'], more: Partial<Checked>): Checked => ({
    ...{ verdict, ...about, fingerprint: claimed.fingerprint },
    ...more,
  });

  try {
    const known = await keyring.find(name, touched);
    const proof = known || name.algorithm === 'openpgp' ? await prove(known?.key) : 'no-key';
    if (proof === 'holds')
      return judged('good', {
        fingerprint: (known && algorithm.fingerprintOf(known.key)) ?? claimed.fingerprint,
        byAuthor: author?.email.toLowerCase() === name.signer,
      });
    if (proof === 'expired')
      return judged('unknown-key', { reason: `the key of ${about.signer} has expired` });
    const { key } = claimed;
    const offered = key && (await prove(key)) === 'holds' ? { trustable: true, offer: { name, key } } : {};
    if (proof === 'no-key') {
      const isBroken = key && !offered.trustable;
      const reason = `no key for ${about.signer}${isBroken ? ', and it fails under the one that the mail claims' : ''}`;
      return judged('unknown-key', { reason, ...offered, ...(known && { keyChanged: true }) });
    }
    if (offered.trustable)
      return judged('bad', {
        reason: `it was made with another key than ${about.signer} has in ${known?.place}`,
        keyChanged: true,
        ...offered,
      });
    return judged('bad', { reason: fault ?? 'the author, the subject or the key is not what was signed' });
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return judged('unknown-key', { reason: error.message });
  }
}

async function check(letter: Letter, keyring: Keyring, touched: string[]): Promise<Checked> {
  if (!/^x-developer-signature:/im.test(letter.original)) return { verdict: 'none' };
  const forms = wireFormsOf(letter);
  const fields = fieldsNamed(forms[0], 'x-developer-signature').slice(0, MOST_SIGNATURES);
  const checked: Checked[] = [];
  for (const field of fields) checked.push(await checkOne(letter, forms, field, keyring, touched));
  const rank = ({ verdict }: Checked): number => WEIGHTIEST_FIRST.indexOf(verdict);
  const [weightiest] = checked.sort((first, second) => rank(first) - rank(second));
  return weightiest && weightiest.verdict !== 'good' && isRebuilt(forms[0])
    ? { verdict: 'none', reason: "this is Patchwork's copy of the mail" }
    : (weightiest ?? { verdict: 'none' });
}

/** `touched` are the paths that the mail's series changes. */
export async function checkPatatt(
  letter: Letter,
  keyring: Keyring,
  touched: string[],
): Promise<PatattVerdict> {
  const checked = await check(letter, keyring, touched);
  delete checked.offer;
  return checked;
}

/** Stores the key that the mail carries, if it is the one that the user was shown. Gives its file. */
export async function trustKeyOf(
  letter: Letter,
  keyring: Keyring,
  touched: string[],
  fingerprint: string,
): Promise<string> {
  const { offer, fingerprint: offered } = await check(letter, keyring, touched);
  if (!offer || offered !== fingerprint) throw new Problem('state', 'the mail does not offer that key');
  return storeKey(offer.name, offer.key);
}
