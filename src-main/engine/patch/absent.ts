/** Why a mail that should hold a patch has none that can be read. */
import { toText } from '../bytes';
import { headerValue } from '../mail/headers';
import type { MailInfo } from '../mail/mailinfo';
import { Problem } from '../problem';
import { holdsContextDiff } from './context-diff';

// Mailman's words, and those that filters and clients leave in place of a file.
const REMOVED =
  /^(?:An? (?:non-text|embedded[\w -]{0,60}) (?:attachment |text |message )?was scrubbed\.\.\.|\[?(?:Non-text portions of this message have been removed|(?:The |An )?attachment[^\n]{0,120} (?:removed|deleted|stripped))|You deleted an attachment from this message)[^\n]*(?:\n[^\n]+){0,8}/gim;
const NO_PATCH =
  /^(?:Type: (?:image\/|text\/html|application\/(?:x-)?(?:pgp|pkcs7)-signature)|Name: .*\.(?:asc|sig|p7s|vcf|png|jpg)$)/im;

export const damagedContextDiff = (name: string): Problem =>
  new Problem('corrupt-patch', `${name} holds a context diff that is damaged or cut off`, [
    'Ask for it again, as a unified diff (diff -u).',
  ]);

/** For a mail without a diff. `isProse` says that none was to be expected, as in a reply. */
export function whyUnreadable({ headers, body, patch }: MailInfo, isProse = false): Problem | undefined {
  const type = headerValue(headers, 'content-type') ?? '';
  const text = body + patch;
  const isSmime = /^application\/(x-)?pkcs7-mime/i.test(type);
  if (isSmime && /signed-data/i.test(type))
    return new Problem('input', 'the S/MIME signature that holds the text of the mail is damaged', [
      'Save it again.',
    ]);
  if (
    isSmime ||
    /^multipart\/encrypted/i.test(type) ||
    /^\n*-----BEGIN PGP MESSAGE-----/.test(text.slice(0, 99))
  ) {
    return new Problem('input', `the mail is encrypted (${isSmime ? 'S/MIME' : 'OpenPGP'})`, [
      'Save it decrypted from your mail client, and open that.',
    ]);
  }
  if (isProse) return undefined;
  if (holdsContextDiff(text)) return damagedContextDiff('the mail');

  const saysPatch = /\bpatch/i.test(headerValue(headers, 'subject') ?? '');
  const notice = text
    .match(REMOVED)
    ?.find((found) => /\.(patch|diff)\b|x-(patch|diff)/i.test(found) || (saysPatch && !NO_PATCH.test(found)));
  if (notice) {
    const [name, address] = [/^Name: (.+)/m, /^URL ?: <?([^>\n]+)/im].map((field) => field.exec(notice)?.[1]);
    return new Problem(
      'input',
      `the archive or the list removed the attachment${name ? ` ${toText(name)}` : ''}`,
      [address ? `Download it from ${toText(address)}, and open that.` : 'Ask the sender for the patch.'],
    );
  }
  if (!saysPatch || !/^text\/html/i.test(type) || !/diff(?: |&nbsp;)-|@@(?: |&nbsp;)-\d/.test(text))
    return undefined;
  return new Problem('input', 'the mail has only HTML, which does not keep the white space of a patch', [
    'Ask for it as plain text, or as an attachment.',
  ]);
}
