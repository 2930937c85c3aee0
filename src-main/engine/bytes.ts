import { isUtf8 } from 'node:buffer';

/**
 * Bytes held one to a character, so that they can be searched, sliced and used as map keys.
 * JavaScript counts 0xA0, the last byte of many UTF-8 letters, as white space: use the helpers here
 * instead of `trim()` and `\s`.
 */
export type ByteString = string;

export const toByteString = (bytes: Buffer): ByteString => bytes.toString('latin1');

export const toBuffer = (bytes: ByteString): Buffer => Buffer.from(bytes, 'latin1');

export const isAscii = (bytes: ByteString): boolean => !/[\x80-\uffff]/.test(bytes);

export const fromText = (text: string): ByteString =>
  isAscii(text) ? text : toByteString(Buffer.from(text));

/** For display only: UTF-8 where the bytes are valid as that, and Latin-1 otherwise. */
export function toText(bytes: ByteString | Buffer): string {
  if (typeof bytes === 'string' && isAscii(bytes)) return bytes;
  const buffer = typeof bytes === 'string' ? toBuffer(bytes) : bytes;
  return buffer.toString(isUtf8(buffer) ? 'utf8' : 'latin1');
}

export function isSpace(char: string | undefined): boolean {
  return char === ' ' || char === '\n' || char === '\t' || char === '\r';
}

export function trimEnd(bytes: ByteString): ByteString {
  let end = bytes.length;
  while (isSpace(bytes[end - 1])) end--;
  return bytes.slice(0, end);
}

export function trimStart(bytes: ByteString): ByteString {
  let start = 0;
  while (isSpace(bytes[start])) start++;
  return bytes.slice(start);
}

export const trim = (bytes: ByteString): ByteString => trimStart(trimEnd(bytes));

export const isBlank = (bytes: ByteString): boolean => !/[^ \t\r\n]/.test(bytes);

export const collapseSpace = (bytes: ByteString): ByteString => bytes.replace(/[ \t\r\n]+/g, ' ');

/** The offset just past the line that holds `offset`. */
export function endOfLine(bytes: ByteString, offset: number): number {
  return bytes.indexOf('\n', offset) + 1 || bytes.length;
}

/** Each line keeps its line end. */
export function splitLines(bytes: ByteString): ByteString[] {
  const lines: ByteString[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = endOfLine(bytes, start);
    lines.push(bytes.slice(start, end));
    start = end;
  }
  return lines;
}

export function countLines(bytes: ByteString): number {
  let count = 0;
  for (let start = 0; start < bytes.length; start = endOfLine(bytes, start)) count++;
  return count;
}

export const withoutNewline = (line: ByteString): ByteString =>
  line.endsWith('\n') ? line.slice(0, -1) : line;

export const firstLine = (bytes: ByteString): ByteString =>
  withoutNewline(bytes.slice(0, endOfLine(bytes, 0)));

/** The fields of git's `-z` output. */
export function splitNul(output: Buffer): ByteString[] {
  return toByteString(output).split('\0').slice(0, -1);
}

export const joinNul = (fields: Iterable<ByteString>): Buffer =>
  toBuffer(Array.from(fields, (field) => `${field}\0`).join(''));

/** git's rule: a NUL among the first 8,000 bytes. */
export const looksBinary = (content: Buffer): boolean => content.subarray(0, 8000).includes(0);
