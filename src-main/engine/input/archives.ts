/** Web archives that alter the mails they show. */
import type { ByteString } from '../bytes';
import { formatMailDate } from '../mail/date';
import { headerValue, readHeaders } from '../mail/headers';
import { DIFF_START, type Letter } from '../mail/letter';

const HIDDEN_ADDRESS = /([\w.+-]+) at ([\w-]+(?:\.[\w-]+)+)/;

/** Mailman 2 writes "name at host" for every address, and ">From " for "From ". */
export function fromMailman(letter: Letter): Letter {
  const { raw } = letter;
  const headerEnd = raw.indexOf('\n\n');
  if (!new RegExp(`^From: ${HIDDEN_ADDRESS.source}`, 'm').test(raw.slice(0, headerEnd))) return letter;
  const diffStart = raw.search(DIFF_START);
  const [text, diff] = diffStart < 0 ? [raw, ''] : [raw.slice(0, diffStart), raw.slice(diffStart)];
  const restored = text
    .replace(new RegExp(`^(From:? )${HIDDEN_ADDRESS.source}`, 'gm'), '$1$2@$3')
    .replace(new RegExp(`<${HIDDEN_ADDRESS.source}>`, 'g'), '<$1@$2>')
    .replace(/^>From /gm, 'From ');
  return {
    ...letter,
    raw: restored + diff,
    notes: [...letter.notes, 'Read as a Mailman archive: the hidden addresses were restored.'],
  };
}

/** gitweb repeats the subject in the body, and gives the date in UTC with the author's zone in brackets. */
export function fromGitweb(letter: Letter): Letter {
  const { raw } = letter;
  const headerEnd = raw.indexOf('\n\n') + 1;
  if (!/^X-Git-Url: /im.test(raw.slice(0, headerEnd))) return letter;
  const { headers, body } = readHeaders(raw);
  const subject = headerValue(headers, 'subject') ?? '';
  if (!body.startsWith(`${subject}\n`)) return letter;
  const top = raw.slice(0, headerEnd).replace(/^Date: (.* \+0000) \(([+-]\d{4})\)$/m, inAuthorsZone);
  const notes = [...letter.notes, "Read as gitweb's plain commitdiff: the repeated subject was dropped."];
  return { ...letter, raw: `${top}\n${body.slice(subject.length + 1)}`, notes };
}

function inAuthorsZone(line: ByteString, utc: string, zone: string): ByteString {
  const milliseconds = Date.parse(utc);
  return Number.isNaN(milliseconds)
    ? line
    : `Date: ${formatMailDate({ seconds: milliseconds / 1000, zone })}`;
}
