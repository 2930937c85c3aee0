import type { ByteString } from '../bytes';

const ESCAPED = '\x07\b\t\n\v\f\r"\\';
const LETTERS = 'abtnvfr"\\';

/** Reads the C-style quoted name at the start of `text`. */
export function unquotePath(text: ByteString): { path: ByteString; rest: ByteString } | undefined {
  const match = /^"((?:[^"\\]|\\[abtnvfr"\\]|\\[0-3][0-7]{2})*)"/.exec(text);
  if (!match) return undefined;
  const path = (match[1] ?? '').replace(/\\([0-7]{3}|.)/g, (_, escape: string) =>
    escape.length === 3 ? String.fromCharCode(parseInt(escape, 8)) : ESCAPED.charAt(LETTERS.indexOf(escape)),
  );
  return { path, rest: text.slice(match[0].length) };
}

/** `quoteHighBytes` is git's `core.quotePath`. */
export function quotePath(path: ByteString, quoteHighBytes = true): ByteString {
  const escaped = path.replace(quoteHighBytes ? /[^ -~]|["\\]/g : /[^ -~\x80-\xff]|["\\]/g, (char) => {
    const index = ESCAPED.indexOf(char);
    return `\\${index < 0 ? char.charCodeAt(0).toString(8).padStart(3, '0') : LETTERS.charAt(index)}`;
  });
  return escaped === path ? path : `"${escaped}"`;
}
