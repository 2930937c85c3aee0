import { type ByteString, endOfLine } from '../bytes';
import { Problem } from '../problem';
import { type Header, headerParameter, headerValue, readHeaders } from './headers';
import { decodeBase64, decodeQuotedPrintable, unflow } from './transfer-encoding';

const MAX_NESTING = 50;

export interface MimePart {
  headers: Header[];
  charset: string | undefined;
  flowed: boolean;
  /** With its transfer encoding undone. Empty for a multipart. */
  content: ByteString;
  /** Present on a multipart. `closed` says that its final boundary was there. */
  multipart?: { parts: MimePart[]; closed: boolean };
}

export function parseMime(text: ByteString, depth = 0): MimePart {
  if (depth > MAX_NESTING)
    throw new Problem('input', `the mail's parts are nested more than ${MAX_NESTING} deep`);
  const { headers, body } = readHeaders(text);
  const contentType = headerValue(headers, 'content-type');
  const charset = headerParameter(contentType, 'charset');
  const boundary = headerParameter(contentType, 'boundary');
  if (boundary !== undefined) {
    const { sections, closed } = splitAtBoundary(body, `--${boundary}`);
    const parts = sections.map((section) => parseMime(section, depth + 1));
    return { headers, charset, flowed: false, content: '', multipart: { parts, closed } };
  }

  const decoded = decodeBody(body, headerValue(headers, 'content-transfer-encoding') ?? '');
  const flowed = headerParameter(contentType, 'format')?.toLowerCase() === 'flowed';
  const deleteSpace = headerParameter(contentType, 'delsp')?.toLowerCase() === 'yes';
  return { headers, charset, flowed, content: flowed ? unflow(decoded, deleteSpace) : decoded };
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
