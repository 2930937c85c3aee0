/** Folding and RFC 2047, to the byte as git writes them. */
import { isUtf8 } from 'node:buffer';
import { eastAsianWidth } from 'get-east-asian-width';
import { type ByteString, isAscii, toBuffer, toText } from '../bytes';
import type { Person } from '../objects/person';
import { isUtf8Name } from './charset';

const LINE_WIDTH = 78;
const ENCODED_LINE_WIDTH = 76;

export interface HeaderStyle {
  charset: string;
  encode: boolean;
}

/** ESC counts, since ISO-2022 text is otherwise plain ASCII. */
export const needsCharset = (text: ByteString): boolean => !isAscii(text) || text.includes('\x1b');

const needsEncoding = (text: ByteString): boolean => needsCharset(text) || /\n|=\?/.test(text);

/** A line end in a value would start a header of the writer's choosing. */
export const onOneLine = (text: string): string => text.replace(/[\r\n]+/g, ' ');

function displayWidth(text: ByteString): number {
  if (isAscii(text) || !isUtf8(toBuffer(text))) return text.length;
  let width = 0;
  for (const char of toText(text)) {
    if (char === '\xad' || !/[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u.test(char))
      width += eastAsianWidth(char.codePointAt(0) ?? 0);
  }
  return width;
}

/** Breaks at white space. `column` is where the text starts; later lines are indented. */
export function wrap(
  text: ByteString,
  layout: { column: number; indent: number; width: number; breakAtStart: boolean },
): ByteString {
  let wrapped = '';
  let { column } = layout;
  for (const { 1: gap = '', 2: word = '', index } of text.matchAll(/(?=[^])([ \t]?)([^ \t]*)/g)) {
    const end = (gap === '\t' ? (column | 7) + 1 : column + gap.length) + displayWidth(word);
    const fits = end <= layout.width || (index === 0 && !layout.breakAtStart);
    wrapped += fits ? gap + word : `\n${' '.repeat(layout.indent)}${word}`;
    column = fits ? end : layout.indent + displayWidth(word);
  }
  return wrapped;
}

function fold(text: ByteString, column: number): ByteString {
  const [first = '', ...rest] = text.split(/[\r\n]+/);
  return wrap([first, ...rest].join(' '), { column, indent: 1, width: LINE_WIDTH, breakAtStart: true });
}

function encodeWords(text: ByteString, column: number, charset: string, literal: RegExp): ByteString {
  const opening = `=?${charset}?q?`;
  let encoded = opening;
  let length = column + opening.length;
  // A letter's bytes stay in one word.
  for (const [letter] of text.matchAll(isUtf8Name(charset) ? /[\xc2-\xf4][\x80-\xbf]{1,3}|[^]/g : /[^]/g)) {
    const piece = literal.test(letter)
      ? letter
      : toBuffer(letter).toString('hex').toUpperCase().replace(/../g, '=$&');
    if (length + piece.length + '?='.length > ENCODED_LINE_WIDTH) {
      encoded += `?=\n ${opening}`;
      length = opening.length + 1;
    }
    encoded += piece;
    length += piece.length;
  }
  return `${encoded}?=`;
}

export function subjectHeader(
  prefix: ByteString,
  title: ByteString,
  { charset, encode }: HeaderStyle,
): ByteString {
  const start = `Subject: ${prefix}`;
  if (encode && needsEncoding(title))
    return `${start}${encodeWords(title, start.length, charset, /^(?![=?_])[!-~]$/)}\n`;
  return `${start}${fold(title, start.length)}\n`;
}

/** "Name <address>", for a header in which it starts at `column`. */
export function formatMailbox(
  { name, email }: Person,
  column: number,
  { charset, encode }: HeaderStyle,
): ByteString {
  const encoded = encode && needsEncoding(name);
  const quoted = /[()<>[\]:;@,."\\]/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name;
  const phrase = encoded ? encodeWords(name, column, charset, /^[A-Za-z0-9!*+/-]$/) : fold(quoted, column);
  const lastBreak = phrase.lastIndexOf('\n');
  const end = (lastBreak < 0 ? column + phrase.length : phrase.length - lastBreak - 1) + ` <${email}>`.length;
  return `${phrase}${end > (encoded ? ENCODED_LINE_WIDTH : LINE_WIDTH) ? '\n' : ''} <${email}>`;
}
