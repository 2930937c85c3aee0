import { type ByteString, splitLines, toByteString } from '../bytes';

export const decodeHexEscapes = (text: ByteString): ByteString =>
  text.replace(/=([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));

export function decodeQuotedPrintable(text: ByteString): ByteString {
  return text
    .split(/=(?:\r?\n|$)/)
    .map(decodeHexEscapes)
    .join('');
}

export function decodeBase64(text: ByteString): ByteString {
  // Node stops at the first padding, which some clients put on every line.
  return toByteString(Buffer.concat(text.split(/=+/).map((piece) => Buffer.from(piece, 'base64'))));
}

/**
 * Undoes RFC 3676: a leading space is stuffing, and a trailing one joins the next line. git also joins across the edge
 * of a quotation, which would make the answer below a quoted empty line a part of the quotation.
 */
export function unflow(text: ByteString, deleteSpace: boolean, keepsQuotations: boolean): ByteString {
  const pieces = splitLines(text).map((line, index, lines) => {
    if (/^-- \r?\n$/.test(line)) return line;
    const unstuffed = line.startsWith(' ') ? line.slice(1) : line;
    if (keepsQuotations && (line.startsWith('>') || lines[index + 1]?.startsWith('>'))) return unstuffed;
    return unstuffed.replace(/ \r?\n$/, deleteSpace ? '' : ' ');
  });
  return pieces.join('');
}
