import { type ByteString, endOfLine, isBlank, isSpace, trimStart } from '../bytes';
import type { Converter } from './charset';
import { decodeBase64, decodeHexEscapes } from './transfer-encoding';

export interface Header {
  /** In lower case. */
  name: string;
  /** Unfolded, but not decoded. */
  value: ByteString;
}

export const HEADER_START = /^([\x21-\x39\x3b-\x7e]*):/;

/** Reads the headers at the top of `text`. The first line that is no header starts the body. */
export function readHeaders(text: ByteString): { headers: Header[]; body: ByteString } {
  const headers: Header[] = [];
  let offset = 0;
  /** Moves past the line, and gives it from its `skipped` first bytes on, without the white space at its end. */
  const takeLine = (skipped: number): ByteString => {
    const start = offset + skipped;
    let end = (offset = endOfLine(text, offset));
    while (end > start && isSpace(text[end - 1])) end--;
    return text.slice(start, end);
  };

  while (offset < text.length) {
    const start = offset;
    const line = takeLine(0);
    const name = HEADER_START.test(line) ? line.slice(0, line.indexOf(':')) : undefined;
    if (name === undefined && !/^>?From /.test(line)) {
      return { headers, body: text.slice(line === '' ? offset : start) };
    }
    let value = name ? trimStart(line.slice(name.length + 1)) : '';
    // Most folded headers are never looked at, and until then their lines are not copied together.
    while (text[offset] === ' ' || text[offset] === '\t') {
      const more = takeLine(1);
      if (more) value = value ? `${value} ${more}` : trimStart(more);
    }
    if (name) headers.push({ name: name.toLowerCase(), value });
  }
  return { headers, body: '' };
}

export function headerValue(headers: Header[], name: string): ByteString | undefined {
  return headers.findLast((header) => header.name === name)?.value;
}

const parameterPatterns = new Map<string, RegExp>();

/** A parameter of a structured header, such as `charset` in Content-Type. */
export function headerParameter(value: ByteString | undefined, name: string): ByteString | undefined {
  if (value === undefined) return undefined;
  const pattern =
    parameterPatterns.get(name) ?? new RegExp(`(?:^|[; \\t])${name}=(?:"([^"]*)|([^; \\t]*))`, 'i');
  parameterPatterns.set(name, pattern);
  const match = pattern.exec(value);
  return match?.[1] ?? match?.[2];
}

/** Decodes RFC 2047 words. */
export function decodeWords(value: ByteString, convert: Converter): ByteString {
  if (!value.includes('=?')) return convert(value, undefined);
  // Neighbouring words are converted together, since clients split a letter between two.
  const runs: { charset?: string; bytes: ByteString }[] = [];
  let offset = 0;
  for (const match of value.matchAll(/=\?([^?]{1,80})\?([bq])\?(.{0,2000}?)\?=/gis)) {
    const [word, label = '', encoding = '', payload = ''] = match;
    const gap = value.slice(offset, match.index);
    if (offset === 0 || !isBlank(gap)) runs.push({ bytes: gap });
    offset = match.index + word.length;

    const bytes = /b/i.test(encoding)
      ? decodeBase64(payload)
      : decodeHexEscapes(payload.replaceAll('_', ' '));
    const wordCharset = label.split('*')[0];
    const previous = runs.at(-1);
    if (previous && previous.charset === wordCharset) previous.bytes += bytes;
    else runs.push({ charset: wordCharset, bytes });
  }
  return [...runs, { bytes: value.slice(offset), charset: undefined }]
    .map((run) => convert(run.bytes, run.charset))
    .join('');
}

export function formatHeaders(headers: Header[]): ByteString {
  return headers
    .map(({ name, value }) => `${name.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}: ${value}\n`)
    .join('');
}
