/** Addresses that mail is sent to. Unlike `parseAddress`, which reads as git's mailinfo does, nothing in a name can pass for one. */
import { type ByteString, collapseSpace, fromText, toText, trim } from '../bytes';
import type { Person } from '../objects/person';
import { splitAddresses } from './address';
import { forgivingConverter } from './charset';
import { formatMailbox } from './header-text';
import { type Header, decodeWords } from './headers';

const STYLE = { charset: 'UTF-8', encode: true };
// A leading dash would be an option to a sendmail program.
const ADDRESS = /^(?!-)[\w.!#$%&'*+/=?^`{|}~\x80-\xff-]+@[\w\x80-\xff][\w.\x80-\xff-]*$/;

/** `name` is empty where there is none. Gives nothing for what is no address. */
export function parseRecipient(text: ByteString): Person | undefined {
  // RFC 5322 lets a list name its members, as in "Maintainers: a@example.org, b@example.org;".
  const entry = trim(collapseSpace(text)).replace(/^(?:"[^"]*" ?|[^"<(@:]*):|;$/g, '');
  const [, phrase, bracketed] =
    /^((?:"(?:[^"\\]|\\.)*"|[^"<])*)<([^<>]*)> ?(?:\(.*\)|#.*)?$/.exec(entry) ?? [];
  const [, bare, comment] = /^ ?([^ (]+) ?(?:\((.*)\))?$/.exec(entry) ?? [];
  const email = trim(bracketed ?? bare ?? '');
  if (!ADDRESS.test(email)) return undefined;
  const unquoted = trim(phrase ?? comment ?? '').replace(/"((?:[^"\\]|\\.)*)"/g, (_, inner: string) =>
    inner.replace(/\\(.)/g, '$1'),
  );
  const name = decodeWords(
    unquoted,
    forgivingConverter('UTF-8', () => undefined),
  );
  return { name: trim(name.replace(/[\0-\x1f\x7f]+/g, ' ')), email };
}

/** Passes over what is no address, as in a stranger's header. */
export const recipientsIn = (list: ByteString): Person[] =>
  splitAddresses(list).flatMap((entry) => parseRecipient(entry) ?? []);

export const peopleIn = (headers: Header[], wanted: string): Person[] =>
  headers.filter(({ name }) => name === wanted).flatMap(({ value }) => recipientsIn(value));

/** Those whose address comes for the first time, and is not among `taken`. */
export function distinctPeople(people: Person[], taken: Person[] = []): Person[] {
  const seen = new Set(taken.map(({ email }) => email.toLowerCase()));
  return people.filter(({ email }) => seen.size < seen.add(email.toLowerCase()).size);
}

export function addressHeader(name: string, people: Person[]): ByteString {
  const written = people.map((person) =>
    person.name && person.name !== person.email
      ? formatMailbox(person, name.length + 2, STYLE)
      : person.email,
  );
  return written.length > 0 ? `${name}: ${written.join(',\n    ')}\n` : '';
}

/** As a user would type it. */
export function showPerson({ name, email }: Person): string {
  const quoted = /[()<>[\]:;@,"\\]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name;
  return toText(name && name !== email ? `${quoted} <${email}>` : email);
}

export const personIn = (typed: string): Person | undefined => parseRecipient(fromText(typed));
