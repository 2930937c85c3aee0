import { type ByteString, toByteString } from '../bytes';
import { Problem } from '../problem';
import { outerSeparators } from './enclosures';

const NEWLINE = 0x0a;
const FROM = Buffer.from('From ');
export const MAX_MAIL_BYTES = 256 * 2 ** 20;
const LONGEST_SHARED_TEXT = 64 * 2 ** 20;
const LONGEST_SEPARATOR = 4096;

/** A separator is "From ", a sender, and a date with a time and a year. Prose that starts with "From " is not. */
export function isSeparator(line: ByteString): boolean {
  if (line.length < 20 || !line.startsWith('From ')) return false;
  const colon = line.lastIndexOf(':', line.length - 3);
  if (colon < 5 || !/^\d.\d\d:\d\d/.test(line.slice(colon - 4))) return false;
  return parseInt(line.slice(colon + 3), 10) > 90;
}

function lineAt(mailbox: Buffer, start: number): ByteString {
  const end = mailbox.indexOf(NEWLINE, start) + 1 || mailbox.length;
  return mailbox.toString('latin1', start, Math.min(end, start + LONGEST_SEPARATOR));
}

export function skipLeadingSpace(content: Buffer): Buffer {
  const start = content.findIndex(
    (byte) => byte !== 0x20 && byte !== 0x09 && byte !== NEWLINE && byte !== 0x0d,
  );
  return content.subarray(start < 0 ? content.length : start);
}

export const startsWithSeparator = (content: Buffer): boolean =>
  isSeparator(lineAt(skipLeadingSpace(content), 0));

/**
 * Each mail keeps its separator line. Content that does not start with one is a single mail.
 * `needsHeader` passes over a dated "From " line in a message or an attachment, at which git would split.
 */
export function splitMbox(content: Buffer, needsHeader = false): ByteString[] {
  const mails = mailsIn(content, needsHeader);
  if (content.length > LONGEST_SHARED_TEXT) return mails.map(toByteString);
  // Slices of one long string cost the garbage collector far less than many strings.
  const text = toByteString(content);
  return mails.map(({ byteOffset, length }) => text.slice(byteOffset - content.byteOffset).slice(0, length));
}

export function requireMailsWithinLimit(content: Buffer, name: string): void {
  if (content.length > MAX_MAIL_BYTES && mailsIn(content, true).some((mail) => mail.length > MAX_MAIL_BYTES))
    throw mailTooLarge(name);
}

export const mailTooLarge = (name: string): Problem =>
  new Problem('input', `${name} holds a mail of more than 256 MiB`, [
    'Ask for a branch to fetch, or a bundle.',
  ]);

function startsMail(mailbox: Buffer, at: number, needsHeader: boolean): boolean {
  const line = mailbox[at - 1] === NEWLINE ? lineAt(mailbox, at) : '';
  return isSeparator(line) && (!needsHeader || /^(>From |[\w-]+:)/.test(lineAt(mailbox, at + line.length)));
}

function separatorsIn(mailbox: Buffer, needsHeader: boolean): number[] {
  const found = [0];
  for (let at = mailbox.indexOf(FROM, 1); at >= 0; at = mailbox.indexOf(FROM, at + 1))
    if (startsMail(mailbox, at, needsHeader)) found.push(at);
  return found;
}

/** The last place at which `mailbox` is split however it is read and however it goes on, or 0. */
export const lastMailStart = (mailbox: Buffer): number =>
  outerSeparators(mailbox, separatorsIn(mailbox, true), 'goes-on').at(-1) ?? 0;

function mailsIn(content: Buffer, needsHeader: boolean): Buffer[] {
  const mailbox = skipLeadingSpace(content);
  if (mailbox.length === 0) return [];
  if (!startsWithSeparator(mailbox)) return [mailbox];

  const separators = separatorsIn(mailbox, needsHeader);
  const starts = needsHeader ? outerSeparators(mailbox, separators, 'whole') : separators;
  return starts.map((start, index) => mailbox.subarray(start, starts[index + 1]));
}

export const stripCarriageReturns = (mail: ByteString): ByteString => mail.replaceAll('\r\n', '\n');

/** What public-inbox writes above each mail. It names the format, which other separators leave open. */
export const MBOXRD_SEPARATOR = 'From mboxrd@z Thu Jan  1 00:00:00 1970\n';

export const isMboxrd = (mail: ByteString): boolean => mail.startsWith('From mboxrd@z ');

export const unescapeMboxrd = (mail: ByteString): ByteString => mail.replace(/(^|\n)>(>*From )/g, '$1$2');

export const escapeMboxrd = (text: ByteString): ByteString => text.replace(/(^|\n)(>*From )/g, '$1>$2');

/** One mail, with or without a separator, as a part of an mboxrd file. */
export function asMboxrd(mail: ByteString): ByteString {
  const first = mail.slice(0, mail.indexOf('\n') + 1);
  const separator = isSeparator(first) ? first : '';
  const text = isMboxrd(mail) ? mail : MBOXRD_SEPARATOR + escapeMboxrd(mail.slice(separator.length));
  return text.endsWith('\n') ? text : `${text}\n\n`;
}
