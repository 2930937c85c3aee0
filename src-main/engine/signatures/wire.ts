/** A mail as its signer saw it, and the syntax that patatt takes from DKIM (RFC 6376). */
import { createHash } from 'node:crypto';
import { type ByteString, trim } from '../bytes';
import type { Letter } from '../mail/letter';
import { isMboxrd, isSeparator, stripCarriageReturns, unescapeMboxrd } from '../mail/mbox';

/** With its folds, and without its last line end. */
export interface Field {
  /** In lower case. */
  name: string;
  text: ByteString;
  value: ByteString;
}

export interface WireMail {
  /** With LF for each line end. */
  text: ByteString;
  fields: Field[];
  body: ByteString;
}

export const sha256 = (bytes: ByteString): Buffer => createHash('sha256').update(bytes, 'latin1').digest();

function wireMailOf(text: ByteString): WireMail {
  const end = text.indexOf('\n\n');
  const fields = (end < 0 ? text : text.slice(0, end)).split(/\n(?![ \t])/).flatMap((field): Field | [] => {
    const colon = field.indexOf(':');
    const name = trim(field.slice(0, colon)).toLowerCase();
    return colon > 0 ? { name, text: field, value: field.slice(colon + 1) } : [];
  });
  return { text, fields, body: end < 0 ? '' : text.slice(end + 2) };
}

/** An mbox that does not name its format may or may not have escaped lines, so there can be two. */
export function wireFormsOf({ original }: Letter): [WireMail, ...WireMail[]] {
  const first = original.slice(0, original.indexOf('\n') + 1);
  const text = stripCarriageReturns(isSeparator(first) ? original.slice(first.length) : original);
  const unescaped = unescapeMboxrd(text);
  if (isMboxrd(original)) return [wireMailOf(unescaped)];
  return unescaped === text || !isSeparator(first)
    ? [wireMailOf(text)]
    : [wireMailOf(text), wireMailOf(unescaped)];
}

export const fieldsNamed = ({ fields }: WireMail, wanted: string): Field[] =>
  fields.filter(({ name }) => name === wanted);

export const hasField = (mail: WireMail, ...names: string[]): boolean =>
  mail.fields.some(({ name }) => names.includes(name));

/** Patchwork serves a mail that it has put together anew, for which no signature holds. */
export const isRebuilt = (mail: WireMail): boolean => hasField(mail, 'x-patchwork-id');

export type Tags = ReadonlyMap<string, ByteString>;

/** `a=1; b=2`, with all white space dropped. */
export function tagsIn(value: ByteString): Tags {
  const pairs = value.replace(/[ \t\r\n]+/g, '').split(';');
  return new Map(
    pairs.flatMap((pair) => {
      const equals = pair.indexOf('=');
      return equals > 0 ? [[pair.slice(0, equals), pair.slice(equals + 1)] as const] : [];
    }),
  );
}

export const relaxed = (name: string, value: ByteString): ByteString =>
  `${name}:${trim(value.replaceAll('\n', '').replace(/[ \t]+/g, ' '))}`;

export const withoutSignature = (value: ByteString): ByteString =>
  value.replace(/((?:^|;)[ \t\n]*b[ \t\n]*=)[^;]*/, '$1');

export const signedNames = (tags: Tags): string[] => (tags.get('h') ?? '').toLowerCase().split(':');

/** Each name takes the lowest of its fields that is not yet taken, if there is one. */
export function pickFields(mail: WireMail, names: string[]): Field[] {
  const left = new Map(Array.from(new Set(names), (name) => [name, fieldsNamed(mail, name)]));
  return names.flatMap((name) => left.get(name)?.pop() ?? []);
}

export function withoutFinalNewlines(text: ByteString): ByteString {
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.slice(0, end);
}
