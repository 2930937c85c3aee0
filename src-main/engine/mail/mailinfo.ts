import { type ByteString, collapseSpace, endOfLine, trimStart } from '../bytes';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { parseAddress } from './address';
import { type AuthorHeader, MessageReader } from './body';
import { type Converter, forgivingConverter, recode } from './charset';
import { type Header, decodeWords, headerValue } from './headers';
import { stripCarriageReturns } from './mbox';
import { type MimePart, type MimeReading, parseMime } from './mime';
import { type SubjectKeeping, cleanSubject } from './subject';

export const QUOTED_CR_ACTIONS = ['nowarn', 'warn', 'strip'] as const;
export type QuotedCrAction = (typeof QUOTED_CR_ACTIONS)[number];

export interface MailinfoOptions {
  keepSubject: SubjectKeeping;
  scissors: boolean;
  quotedCr: QuotedCrAction;
  ignoreInBodyHeaders?: boolean;
  mime?: MimeReading;
  /** The charset to give the author, subject and message in. Without one they stay as sent. */
  charset?: string;
  /** Read text whose charset is missing or wrong as well as can be, instead of as git does. */
  forgiveCharset?: boolean;
  /** The trailer under which to record the Message-ID, if it is wanted. */
  messageIdTrailer?: string;
}

/** A mail taken apart into what a commit needs. */
export interface MailInfo {
  headers: Header[];
  author: Person | undefined;
  subject: ByteString | undefined;
  date: ByteString | undefined;
  /** The message below the subject. */
  body: ByteString;
  /** From the first `---` or diff to the end; empty if there is none. */
  patch: ByteString;
  warnings: string[];
  guessedCharset: boolean;
}

type Section = Pick<MimePart, 'headers' | 'charset' | 'flowed' | 'content'>;

export function readMailInfo(mail: ByteString, options: MailinfoOptions): MailInfo {
  const text = trimStart(mail);
  if (text === '') throw new Problem('input', 'the mail is empty');
  const root = parseMime(text, options.mime ?? 'as-git');
  const sections = sectionsOf(root);

  const { charset } = options;
  let guessedCharset = false;
  const convert: Converter =
    options.forgiveCharset && charset
      ? forgivingConverter(charset, () => (guessedCharset = true))
      : (bytes, declared) => recode(bytes, declared, charset);

  const reader = new MessageReader(options.scissors, !options.ignoreInBodyHeaders);
  let patch = '';
  for (const section of sections) {
    const strip = options.quotedCr === 'strip' && !section.flowed;
    const content = strip ? stripCarriageReturns(section.content) : section.content;
    patch += patch ? content : readUpToPatch(content, reader, (line) => convert(line, section.charset));
  }

  const field = (name: AuthorHeader): ByteString | undefined => {
    const raw =
      (patch ? reader.overrides[name] : undefined) ??
      [root, ...sections].map((part) => headerValue(part.headers, name)).find((value) => value !== undefined);
    const value = raw && decodeWords(raw, convert);
    if (value?.includes('\0'))
      throw new Problem(
        'input',
        `a NUL byte in '${name.replace(/^./, (first) => first.toUpperCase())}' is not allowed`,
      );
    return value;
  };
  const [from, subject, date] = [field('from'), field('subject'), field('date')];
  const messageId = patch && options.messageIdTrailer && headerValue(root.headers, 'message-id');

  return {
    headers: root.headers,
    author: from === undefined ? undefined : parseAddress(from),
    subject: subject && cleanSubject(subject, options.keepSubject),
    date: date && collapseSpace(date),
    body: reader.message + (messageId ? `${options.messageIdTrailer}: ${messageId}\n` : ''),
    patch,
    warnings: warningsAbout(sections, options),
    guessedCharset,
  };
}

/** git reads all parts as one text, with an empty line where a multipart ends. */
function sectionsOf(part: MimePart): Section[] {
  if (!part.multipart) return [part];
  const sections = part.multipart.parts.flatMap(sectionsOf);
  if (part.multipart.closed) sections.push({ headers: [], charset: undefined, flowed: false, content: '\n' });
  return sections;
}

/** Only the message is converted: the patch must reach the files byte for byte. */
function readUpToPatch(
  content: ByteString,
  reader: MessageReader,
  convert: (line: ByteString) => ByteString,
): ByteString {
  let offset = 0;
  while (offset < content.length) {
    const end = endOfLine(content, offset);
    if (!reader.take(convert(content.slice(offset, end)))) break;
    offset = end;
  }
  return content.slice(offset);
}

function warningsAbout(sections: Section[], options: MailinfoOptions): string[] {
  const warnings: string[] = [];
  if (sections.some((section) => section.flowed)) {
    warnings.push('Patch sent with format=flowed; space at the end of lines might be lost.');
  }
  if (
    options.quotedCr === 'warn' &&
    sections.some((section) => !section.flowed && section.content.includes('\r\n'))
  ) {
    warnings.push('quoted CRLF detected');
  }
  return warnings;
}

/** What `mailinfo` prints, and a stopped run keeps as `info`. */
export function describeMailInfo({ author, subject, date }: MailInfo): ByteString {
  const lines = [
    ...(author ? [`Author: ${author.name}`, `Email: ${author.email}`] : []),
    ...(subject?.split('\n').map((line) => `Subject: ${line}`) ?? []),
    ...(date === undefined ? [] : [`Date: ${date}`]),
  ];
  return `${lines.map((line) => `${line}\n`).join('')}\n`;
}
