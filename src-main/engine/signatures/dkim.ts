/** DKIM (RFC 6376, 8301 and 8463), with a failure that a list has caused told from one that it has not. */
import { type KeyObject, createPublicKey, verify } from 'node:crypto';
import type { DkimVerdict } from '../../../shared/signature';
import { type ByteString, toBuffer } from '../bytes';
import { parseAddress } from '../mail/address';
import { type Letter, holdsDiff } from '../mail/letter';
import { ed25519Key } from './algorithms';
import {
  type Field,
  type Tags,
  type WireMail,
  fieldsNamed,
  hasField,
  isRebuilt,
  pickFields,
  relaxed,
  sha256,
  signedNames,
  tagsIn,
  wireFormsOf,
  withoutFinalNewlines,
  withoutSignature,
} from './wire';

/** The TXT records of a name; `undefined` if the DNS gave no answer. */
export type LookUp = (name: string) => Promise<string[] | undefined>;

const MOST_SIGNATURES = 5;
const FEWEST_RSA_BITS = 1024;
const DNS_NAME = /^(?=.{1,253}$)[\w-]{1,63}(\.[\w-]{1,63})*$/;
const WORST_FIRST: DkimVerdict['verdict'][] = ['bad', 'unanswered', 'changed', 'expired', 'no-key', 'none'];
const EDITORS_MARKS = ['x-mailman-version', 'x-google-group-id', 'x-mime-autoconverted', 'x-original-from'];

function canonicalBody(body: ByteString, form: string): ByteString {
  const lines = form === 'relaxed' ? body.replace(/[ \t]+/g, ' ').replace(/ (?=\n|$)/g, '') : body;
  const text = withoutFinalNewlines(lines);
  return text === '' && form === 'relaxed' ? '' : `${text}\n`.replaceAll('\n', '\r\n');
}

function bodyHolds({ body }: WireMail, tags: Tags): boolean {
  const text = canonicalBody(body, tags.get('c')?.split('/')[1] ?? 'simple');
  const length = Number(tags.get('l') ?? text.length);
  const isUnsignedDiff = holdsDiff(text.slice(length)) || /^(@@ |\+)/m.test(text.slice(length));
  return !isUnsignedDiff && sha256(text.slice(0, length)).toString('base64') === tags.get('bh');
}

function signedHeaders(mail: WireMail, signature: Field, tags: Tags): ByteString {
  const value = withoutSignature(signature.value);
  const own = { ...signature, value, text: signature.text.slice(0, -signature.value.length) + value };
  // One more From than was signed counts as a change, since a reader would show that one.
  return [...pickFields(mail, [...signedNames(tags), 'from']), own]
    .map((field) =>
      tags.get('c')?.startsWith('relaxed')
        ? relaxed(field.name, field.value)
        : field.text.replaceAll('\n', '\r\n'),
    )
    .join('\r\n');
}

function keyIn(record: string, algorithm: string): KeyObject | undefined {
  const tags = tagsIn(record);
  const bytes = Buffer.from(tags.get('p') ?? '', 'base64');
  if (bytes.length === 0 || `${tags.get('k') ?? 'rsa'}-sha256` !== algorithm) return undefined;
  if (algorithm === 'ed25519-sha256') return ed25519Key(bytes);
  for (const type of ['spki', 'pkcs1'] as const) {
    try {
      const key = createPublicKey({ key: bytes, format: 'der', type });
      return (key.asymmetricKeyDetails?.modulusLength ?? 0) >= FEWEST_RSA_BITS ? key : undefined;
    } catch {
      // Domains publish either form.
    }
  }
  return undefined;
}

function signatureHolds(headers: ByteString, tags: Tags, key: KeyObject): boolean {
  const signature = Buffer.from(tags.get('b') ?? '', 'base64');
  return tags.get('a') === 'rsa-sha256'
    ? verify('sha256', toBuffer(headers), key, signature)
    : verify(null, sha256(headers), key, signature);
}

const isFromList = (mail: WireMail): boolean => hasField(mail, 'list-id', 'mailing-list', 'x-mailing-list');

/** Some lists pass a body on untouched. Those that do not leave a mark, or a footer. */
const hasEditedBody = (mail: WireMail): boolean =>
  hasField(mail, ...EDITORS_MARKS) ||
  (isFromList(mail) && /unsubscribe|mailing list|listinfo/i.test(mail.body.slice(-600)));

async function judge(
  forms: [WireMail, ...WireMail[]],
  signature: Field,
  tags: Tags,
  lookUp: LookUp,
): Promise<DkimVerdict['verdict']> {
  const [mail] = forms;
  const [algorithm = '', name] = [tags.get('a'), `${tags.get('s') ?? ''}._domainkey.${tags.get('d') ?? ''}`];
  const isUsable = /^(rsa|ed25519)-sha256$/.test(algorithm) && signedNames(tags).includes('from');
  if (!isUsable || tags.get('v') !== '1' || !DNS_NAME.test(name)) return 'none';
  // What can be told without a look-up is, since that tells the sender's DNS that the mail is being read.
  const isIntact = forms.some((form) => bodyHolds(form, tags));
  if (!isIntact && hasEditedBody(mail)) return 'changed';
  if (Number(tags.get('x')) < Date.now() / 1000) return 'expired';

  const records = await lookUp(name.toLowerCase());
  if (!records) return 'unanswered';
  const keys = records.flatMap((record) => keyIn(record, algorithm) ?? []);
  if (keys.length === 0) return 'no-key';
  if (!isIntact) return 'bad';
  const headers = signedHeaders(mail, signature, tags);
  if (keys.some((key) => signatureHolds(headers, tags, key))) return 'good';
  // Every list adds or rewrites headers, and some senders sign the absence of those.
  return isFromList(mail) || hasEditedBody(mail) ? 'changed' : 'bad';
}

export async function checkDkim(letter: Letter, lookUp: LookUp): Promise<DkimVerdict> {
  const forms = wireFormsOf(letter);
  const [mail] = forms;
  if (isRebuilt(mail)) return { verdict: 'none' };
  const from = parseAddress(fieldsNamed(mail, 'from').at(-1)?.value.replaceAll('\n', '') ?? '');
  const home = `.${from.email.toLowerCase().replace(/.*@/, '')}`;
  const signatures = fieldsNamed(mail, 'dkim-signature')
    .slice(-MOST_SIGNATURES)
    .map((field) => {
      const tags = tagsIn(field.value);
      const domain = (tags.get('d') ?? '').toLowerCase();
      // A list that has put its own address in From signs for itself.
      return { field, tags, domain, bySender: home.endsWith(`.${domain}`) && !/ via /.test(from.name) };
    });
  const own = signatures.filter(({ bySender }) => bySender);
  const verdicts: DkimVerdict[] = [];
  for (const { field, tags, domain, bySender } of (own.length > 0 ? own : signatures).reverse()) {
    const verdict = await judge(forms, field, tags, lookUp);
    if (verdict === 'good') return { verdict, domain, bySender };
    if (verdict !== 'none') verdicts.push({ verdict, domain, bySender });
  }
  const rank = ({ verdict }: DkimVerdict): number => WORST_FIRST.indexOf(verdict);
  return verdicts.sort((first, second) => rank(first) - rank(second))[0] ?? { verdict: 'none' };
}
