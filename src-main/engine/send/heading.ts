/** The headers of a draft that its user edits, to and from the words that they would type. */
import type { Heading } from '../../../shared/choice';
import { type ByteString, fromText, toText } from '../bytes';
import type { Surroundings } from '../git/repository';
import { onOneLine, subjectHeader } from '../mail/header-text';
import { readHeaders } from '../mail/headers';
import { headerText } from '../mail/readings';
import { addressHeader, peopleIn, showPerson } from '../mail/recipients';
import { addressBook } from './aliases';
import { SendSettings } from './settings';

export function headingOf(mail: string): Heading {
  const { headers } = readHeaders(fromText(mail));
  const listed = (name: string): string => peopleIn(headers, name).map(showPerson).join(', ');
  return { to: listed('to'), cc: listed('cc'), subject: toText(headerText(headers, 'subject')) };
}

/** Throws for what is no address. */
export function withHeading(
  { config, git }: Surroundings,
  text: string,
  { to, cc, subject }: Heading,
): ByteString {
  const people = addressBook(new SendSettings(config), git.cwd);
  const mail = fromText(text);
  const { body } = readHeaders(mail);
  const others = mail
    .slice(0, mail.length - body.length)
    .replace(/^(To|Cc|Subject):.*\n(?:[ \t].*\n)*/gim, '')
    .replace(/\s*$/, '');
  return [
    others && `${others}\n`,
    addressHeader('To', people([to])),
    addressHeader('Cc', people([cc])),
    subjectHeader('', fromText(onOneLine(subject)), { charset: 'UTF-8', encode: true }),
    `\n${body}`,
  ].join('');
}
