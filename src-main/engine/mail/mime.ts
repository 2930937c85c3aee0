import { type ByteString, endOfLine } from '../bytes';
import { Problem } from '../problem';
import { plainContentType } from './content-type';
import { type Header, headerParameter, headerValue, readHeaders } from './headers';
import { decodeBase64, decodeQuotedPrintable, unflow } from './transfer-encoding';

const MAX_NESTING = 50;

export interface MimePart {
  headers: Header[];
  charset: string | undefined;
  flowed: boolean;
  /** With its transfer encoding undone. Empty for a multipart. */
  content: ByteString;
  /** Its Content-Type in `headers` is not as it was sent. */
  respelled: boolean;
  /** Present on a multipart. `closed` says that its final boundary was there. */
  multipart?: { parts: MimePart[]; closed: boolean };
}

/** git overlooks a few things that the RFCs allow. */
export type MimeReading = 'as-git' | 'by-standard';

export function parseMime(text: ByteString, reading: MimeReading, depth = 0): MimePart {
  if (depth > MAX_NESTING)
    throw new Problem('input', `the mail's parts are nested more than ${MAX_NESTING} deep`);
  const { headers, body } = readHeaders(text);
  const typeHeader = headers.findLast(({ name }) => name === 'content-type');
  const asSent = typeHeader?.value;
  if (typeHeader && reading === 'by-standard') typeHeader.value = plainContentType(typeHeader.value);
  const contentType = typeHeader?.value;
  const respelled = contentType !== asSent;
  const charset = headerParameter(contentType, 'charset');
  const boundary = headerParameter(contentType, 'boundary');
  if (boundary !== undefined) {
    const { sections, closed } = splitAtBoundary(body, `--${boundary}`);
    const parts = sections.map((section) => parseMime(section, reading, depth + 1));
    // The parts of a digest are mails unless they say otherwise.
    if (reading === 'by-standard' && /^multipart\/digest/i.test(contentType ?? ''))
      for (const part of parts) part.headers.unshift({ name: 'content-type', value: 'message/rfc822' });
    return { headers, charset, flowed: false, content: '', respelled, multipart: { parts, closed } };
  }

  const decoded = decodeBody(body, headerValue(headers, 'content-transfer-encoding') ?? '');
  const flowed = headerParameter(contentType, 'format')?.toLowerCase() === 'flowed';
  const deleteSpace = headerParameter(contentType, 'delsp')?.toLowerCase() === 'yes';
  const content = flowed ? unflow(decoded, deleteSpace, reading === 'by-standard') : decoded;
  return { headers, charset, flowed, content, respelled };
}

function decodeBody(body: ByteString, encoding: string): ByteString {
  if (/base64/i.test(encoding)) return decodeBase64(body);
  return /quoted-printable/i.test(encoding) ? decodeQuotedPrintable(body) : body;
}

/** As in git, a section keeps the line end before the next boundary. */
function splitAtBoundary(
  body: ByteString,
  delimiter: ByteString,
): { sections: ByteString[]; closed: boolean } {
  const sections: ByteString[] = [];
  let sectionStart: number | undefined;
  for (let offset = 0; offset < body.length; offset = endOfLine(body, offset)) {
    if (!body.startsWith(delimiter, offset)) continue;
    const end = endOfLine(body, offset);
    const suffix = /^(--)?[ \t\r\n]*$/.exec(body.slice(offset + delimiter.length, end));
    if (!suffix) continue;
    if (sectionStart !== undefined) sections.push(body.slice(sectionStart, offset));
    if (suffix[1]) return { sections, closed: true };
    sectionStart = end;
  }
  if (sectionStart !== undefined) sections.push(body.slice(sectionStart));
  return { sections, closed: false };
}
