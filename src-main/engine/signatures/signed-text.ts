/** What a patatt signature covers: the author, subject, message and patch as git reads them. */
import { type ByteString, isAscii } from '../bytes';
import { forgivingConverter } from '../mail/charset';
import { decodeWords } from '../mail/headers';
import { type Letter, holdsDiff } from '../mail/letter';
import { type MailInfo, type MailinfoOptions, readMailInfo } from '../mail/mailinfo';
import { authorBehindList } from '../mail/readings';
import type { Person } from '../objects/person';
import { Problem, orProblem } from '../problem';
import { readLetter } from '../series/summary';
import {
  type Field,
  type Tags,
  type WireMail,
  pickFields,
  relaxed,
  sha256,
  signedNames,
  withoutFinalNewlines,
  withoutSignature,
} from './wire';

const AS_GIT: MailinfoOptions = {
  keepSubject: 'none',
  scissors: false,
  quotedCr: 'nowarn',
  charset: 'UTF-8',
};
// What could begin a patch, or go on with one. A rule of dashes and the "-- " of a signature cannot.
const PATCH_LINE = /^(?:diff |Index: |@@ |\+|GIT binary patch|--- \S|-(?![-= ]*\r?$))/m;
const asUtf8 = forgivingConverter('UTF-8', () => undefined);

export interface SignedText {
  author: Person | undefined;
  /** One for each way in which the signer may have seen the headers. */
  digests: Buffer[];
  /** Why the body is not the one that was signed. */
  fault?: string;
}

const canonical = (text: ByteString): ByteString =>
  `${withoutFinalNewlines(text.replaceAll('\r\n', '\n'))}\n`.replaceAll('\n', '\r\n');

/** For signing: `l=` and `bh=`. */
export function bodyTagsOf(mail: ByteString): { length: number; hash: string } {
  const { body, patch } = readMailInfo(mail, AS_GIT);
  const text = canonical(body + patch);
  return { length: text.length, hash: sha256(text).toString('base64') };
}

function faultIn({ body, patch }: MailInfo, tags: Tags, letter: Letter): string | undefined {
  const whole = canonical(body + patch);
  const holds = (text: ByteString): boolean => sha256(text).toString('base64') === tags.get('bh');
  const signed = holds(whole) ? whole : whole.slice(0, Number(tags.get('l')) || 0);
  if (!holds(signed)) return 'the message or the patch was changed after signing';
  const footer = whole.slice(signed.length);
  // Below a signature line, a list's footer may say anything but a diff.
  const isAdded = /\n-- \r\n[^@]*$/.test(signed.slice(-400))
    ? holdsDiff(footer) || /^(diff -|@@ |Index: )/m.test(footer)
    : PATCH_LINE.test(footer);
  if (isAdded) return 'a diff follows the signed text';

  // We read more kinds of attachment than git does, and it is our reading that is applied.
  const ours = letter.raw === letter.original ? undefined : readLetter(letter);
  if (!ours || ours instanceof Problem) return undefined;
  const lines = new Set(whole.split('\r\n'));
  const isUnsigned = (line: ByteString): boolean => PATCH_LINE.test(line) && !lines.has(line);
  return ours.patch.split(/\r?\n/).some(isUnsigned) ? 'the patch is not in the signed text' : undefined;
}

function digestOf(mail: WireMail, signature: Field, tags: Tags, info: MailInfo, author?: Person): Buffer {
  const valueOf = ({ name, value }: Field): ByteString => {
    if (name === 'from') return `${author?.name} <${author?.email}>`;
    if (name === 'subject') return info.subject ?? '';
    return isAscii(value) && /\?q\?/i.test(value) ? decodeWords(value.replaceAll('\n', ''), asUtf8) : value;
  };
  const lines = pickFields(mail, signedNames(tags)).map((field) => relaxed(field.name, valueOf(field)));
  const own = relaxed(signature.name, withoutSignature(valueOf(signature)));
  return sha256([...lines, own].join('\r\n'));
}

export function signedTextOf(letter: Letter, forms: WireMail[], signature: Field, tags: Tags): SignedText {
  const readings = forms.map((mail): SignedText => {
    const info = orProblem(() => readMailInfo(mail.text, AS_GIT));
    if (info instanceof Problem) return { author: undefined, digests: [], fault: info.message };
    const authors = [info.author, authorBehindList(info)].filter((author) => author !== undefined);
    return {
      author: authors.at(-1),
      digests: authors.map((author) => digestOf(mail, signature, tags, info, author)),
      fault: ['from', 'subject'].every((name) => signedNames(tags).includes(name))
        ? faultIn(info, tags, letter)
        : 'it leaves the author or the subject out',
    };
  });
  return readings.find(({ fault }) => !fault) ?? (readings[0] as SignedText);
}
