/** A mail as it is sent: its own headers, and a body that no relay needs to change. */
import { type ByteString, isAscii, toBuffer } from '../bytes';
import { subjectHeader } from '../mail/header-text';
import { type Header, headerParameter, headerValue, readHeaders } from '../mail/headers';
import { addressHeader, parseRecipient, showPerson } from '../mail/recipients';
import { decodeBase64, decodeQuotedPrintable } from '../mail/transfer-encoding';
import { fromText } from '../bytes';
import type { Person } from '../objects/person';
import { Problem } from '../problem';

export const TRANSFER_ENCODINGS = ['auto', '7bit', '8bit', 'quoted-printable', 'base64'] as const;

/** A patch file or a draft, taken apart. */
export interface Unsent {
  name: string;
  headers: Header[];
  /** Decoded. */
  body: ByteString;
  author?: Person;
}

export interface Heading {
  sender: Person;
  to: Person[];
  cc: Person[];
  date: string;
  messageId: string;
  inReplyTo?: string;
  references: string[];
  more: Header[];
  encoding: (typeof TRANSFER_ENCODINGS)[number];
  /** For text that declares none. */
  charset: string;
}

const LONGEST_LINE = 998;
const REWRITTEN =
  /^(from|to|cc|bcc|subject|date|message-id|in-reply-to|references|mime-version|content-transfer-encoding)$/;

export function takeApart(name: string, mail: ByteString): Unsent {
  const { headers, body } = readHeaders(mail);
  if (headerValue(headers, 'subject') === undefined)
    throw new Problem('input', `${name} has no Subject, so it is no mail`, [
      'Give files that format-patch has written.',
    ]);
  const encoding = headerValue(headers, 'content-transfer-encoding')?.toLowerCase();
  const decoded =
    encoding === 'base64'
      ? decodeBase64(body)
      : encoding === 'quoted-printable'
        ? decodeQuotedPrintable(body)
        : body;
  return { name, headers, body: decoded, author: parseRecipient(headerValue(headers, 'from') ?? '') };
}

export const isSamePerson = (first: Person, second: Person): boolean =>
  first.name === second.name && first.email === second.email;

/** A CR is data here, and is escaped. Libraries take it for part of a line end. */
function quotedPrintable(body: ByteString): ByteString {
  const escaped = body.replace(
    /[^\t\n -<>-~]|[ \t](?=\n|$)/g,
    (byte) => `=${toBuffer(byte).toString('hex').toUpperCase()}`,
  );
  return escaped
    .split('\n')
    .map((line) => line.match(/.{1,73}(?<!=|=.)|.+/g)?.join('=\n') ?? '')
    .join('\n');
}

const hasLongLine = (body: ByteString): boolean =>
  body.split('\n').some(({ length }) => length > LONGEST_LINE);

function encoded(
  { name }: Unsent,
  body: ByteString,
  wanted: Heading['encoding'],
  hasParts: boolean,
): [string, ByteString] {
  const obstacle = hasLongLine(body)
    ? `a line of more than ${LONGEST_LINE} bytes`
    : /[\r\0]/.test(body)
      ? 'a CR or a NUL'
      : undefined;
  const encoding = hasParts ? '8bit' : wanted !== 'auto' ? wanted : obstacle ? 'quoted-printable' : '8bit';
  if (encoding === 'base64')
    return [
      encoding,
      toBuffer(body)
        .toString('base64')
        .replace(/.{1,76}/g, '$&\n'),
    ];
  if (encoding === 'quoted-printable') return [encoding, quotedPrintable(body)];
  const fault = obstacle ?? (encoding === '7bit' && !isAscii(body) ? 'text that is not ASCII' : undefined);
  if (!fault) return [encoding, body];
  throw new Problem(
    'input',
    `${name} has ${fault}, which ${hasParts ? 'an attached patch' : encoding} cannot carry`,
    [hasParts ? 'Write it again without --attach or --inline.' : 'Set sendemail.transferEncoding to auto.'],
  );
}

/** The author goes on the first line of the message, where `am` looks for it, unless one is there already. */
function withAuthor({ author, body }: Unsent, sender: Person, type: string): ByteString {
  const start = /^multipart/i.test(type) ? body.indexOf('\n\n', body.search(/^--/m)) + 2 : 0;
  if (!author || isSamePerson(author, sender) || /^\n*From: /.test(body.slice(start, start + 20)))
    return body;
  const isUtf8 = /^utf-?8$/i.test(headerParameter(type, 'charset') ?? 'utf-8');
  const line = isUtf8 ? `From: ${fromText(showPerson(author))}\n` : addressHeader('From', [author]);
  return `${body.slice(0, start)}${line}\n${body.slice(start)}`;
}

/** A value is folded again where it is long, and a CR in it ends nothing. */
const written = ({ name, value }: Header): ByteString =>
  `${name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}: ${value.replace(/[\r\n\0]+/g, ' ').replace(/(.{70,}?) (?=\S)/g, '$1\n ')}\n`;

/** With LF for each line end. */
export function wireForm(mail: Unsent, heading: Heading): ByteString {
  const { sender, to, cc, date, messageId, inReplyTo, references, more } = heading;
  const type = headerValue(mail.headers, 'content-type');
  const text = withAuthor(mail, sender, type ?? `text/plain; charset=${heading.charset}`).replace(
    /(?<=[^\n])$/,
    '\n',
  );
  const [encoding, body] = encoded(mail, text, heading.encoding, /^multipart/i.test(type ?? ''));
  const subject = headerValue(mail.headers, 'subject') ?? '';
  const replaced = more.map(({ name }) => name);
  const others = [...mail.headers.filter(({ name }) => !replaced.includes(name)), ...more];
  return [
    addressHeader('From', [sender]),
    addressHeader('To', to),
    addressHeader('Cc', cc),
    isAscii(subject)
      ? written({ name: 'subject', value: subject })
      : subjectHeader('', subject.replaceAll('\r', ' '), { charset: 'UTF-8', encode: true }),
    `Date: ${date}\nMessage-ID: <${messageId}>\n`,
    inReplyTo ? `In-Reply-To: <${inReplyTo}>\n` : '',
    references.length > 0 ? `References: ${references.map((id) => `<${id}>`).join('\n ')}\n` : '',
    ...others.filter(({ name }) => !REWRITTEN.test(name)).map(written),
    'MIME-Version: 1.0\n',
    type === undefined && !isAscii(text) ? `Content-Type: text/plain; charset=${heading.charset}\n` : '',
    `Content-Transfer-Encoding: ${encoding}\n\n`,
    body,
  ].join('');
}
