import { isUtf8 } from 'node:buffer';
import japanese from 'encoding-japanese';
import iconv from 'iconv-lite';
import { type ByteString, fromText, isAscii, toBuffer, toByteString } from '../bytes';
import { Problem } from '../problem';

const canonical = (charset: string): string => charset.toLowerCase().replace(/[^a-z0-9]/g, '');

export const isUtf8Name = (charset: string): boolean => canonical(charset) === 'utf8';

// The one common mail charset that iconv-lite leaves out.
const isIso2022Jp = (charset: string): boolean => canonical(charset) === 'iso2022jp';

function decode(bytes: ByteString, charset: string): string | undefined {
  const buffer = toBuffer(bytes);
  if (isUtf8Name(charset)) return isUtf8(buffer) ? buffer.toString() : undefined;
  if (isIso2022Jp(charset)) return japanese.convert(buffer, { from: 'JIS', to: 'UNICODE', type: 'string' });
  if (!iconv.encodingExists(charset)) return undefined;
  const text = iconv.decode(buffer, charset, { stripBOM: false });
  return text.includes('\uFFFD') ? undefined : text;
}

function encode(text: string, charset: string): ByteString | undefined {
  if (isUtf8Name(charset)) return fromText(text);
  let encoded: Buffer;
  if (isIso2022Jp(charset))
    encoded = Buffer.from(japanese.convert(text, { from: 'UNICODE', to: 'JIS', type: 'array' }));
  else if (iconv.encodingExists(charset)) encoded = iconv.encode(text, charset);
  else return undefined;
  // Both libraries put "?" for what the charset lacks.
  const bytes = toByteString(encoded);
  return decode(bytes, charset) === text ? bytes : undefined;
}

/** Gives `undefined` unless every character survives. */
export function tryRecode(bytes: ByteString, from: string, to: string): ByteString | undefined {
  if (canonical(from) === canonical(to)) return bytes;
  const text = decode(bytes, from);
  return text === undefined ? undefined : encode(text, to);
}

/** With either charset unnamed, the bytes stay as they are. */
export function recode(bytes: ByteString, from: string | undefined, to: string | undefined): ByteString {
  if (!from || !to) return bytes;
  const recoded = tryRecode(bytes, from, to);
  if (recoded !== undefined) return recoded;
  // Labels such as "unknown-8bit" say nothing about plain ASCII.
  if (isAscii(bytes) && !bytes.includes('\x1b')) return bytes;
  throw new Problem('input', `cannot convert from ${from} to ${to}`, [
    `The mail declares ${from}, but its text is not valid in that charset or does not fit ${to}.`,
  ]);
}

/** Converts text from the charset that was declared for it, if any. */
export type Converter = (bytes: ByteString, declared: string | undefined) => ByteString;

const UTF8_RUN = /((?:[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}){1,1000})/;

/** Gives `undefined` unless some of it is UTF-8, which then stays as it is. */
function withStrayBytesRead(bytes: ByteString): ByteString | undefined {
  const pieces = bytes.split(UTF8_RUN);
  if (pieces.length === 1) return undefined;
  const read = (piece: ByteString): ByteString =>
    /[\x80-\x9f]/.test(piece)
      ? (tryRecode(piece, 'windows-1252', 'UTF-8') ?? fromText(piece))
      : fromText(piece);
  return pieces
    .map((piece, index) => (index % 2 === 1 && isUtf8(toBuffer(piece)) ? piece : read(piece)))
    .join('');
}

/** Like `recode`, but text that is not what it claims to be is read as UTF-8 if it is valid as that, else as Windows-1252. */
export function forgivingConverter(to: string, onFallback: () => void): Converter {
  return (bytes, declared) => {
    if (isAscii(bytes) && !bytes.includes('\x1b')) return bytes;
    const valid = isUtf8(toBuffer(bytes));
    const trusted = declared && (valid || !isUtf8Name(declared)) ? tryRecode(bytes, declared, to) : undefined;
    if (trusted !== undefined) return trusted;
    if (!declared && (valid || !isUtf8Name(to))) return bytes;
    if (!valid) onFallback();
    const mixed = !valid && (!declared || isUtf8Name(declared)) ? withStrayBytesRead(bytes) : undefined;
    if (mixed !== undefined) return tryRecode(mixed, 'UTF-8', to) ?? recode(bytes, declared, to);
    return tryRecode(bytes, valid ? 'UTF-8' : 'windows-1252', to) ?? recode(bytes, declared, to);
  };
}
