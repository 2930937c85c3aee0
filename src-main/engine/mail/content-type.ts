import type { ByteString } from '../bytes';
import { headerParameter } from './headers';
import { decodeHexEscapes } from './transfer-encoding';

const PARAMETER = /;[ \t]*([\w-]+)(?:\*(\d{1,3}))?(\*)?[ \t]*=[ \t]*(?:"([^"]*)"|([^; \t(]*))/g;
const USUAL = /^text\/plain(?:; charset=(?:[\w-]+|"[\w-]+"))?(?:; format=flowed)?$/i;
const READ_BY_GIT = ['boundary', 'charset', 'format', 'delsp'];

/**
 * A Content-Type, spelled so that git finds its parameters. RFC 2045 allows spaces and comments around them, and
 * RFC 2231 lets a value be encoded or come in pieces. Gives `value` itself where git finds the same anyway.
 */
export function plainContentType(value: ByteString): ByteString {
  if (USUAL.test(value)) return value;
  const pieces = new Map<string, ByteString[]>();
  for (const [, name = '', number = 0, isEncoded, quoted, bare] of value.matchAll(PARAMETER)) {
    const text = quoted ?? bare ?? '';
    const own = pieces.get(name.toLowerCase()) ?? [];
    own[Number(number)] ??= isEncoded
      ? decodeHexEscapes(text.replace(/^[^']*'[^']*'/, '').replaceAll('%', '='))
      : text;
    pieces.set(name.toLowerCase(), own);
  }
  const parameters = READ_BY_GIT.flatMap((name) => {
    const text = pieces.get(name)?.join('');
    return text && !/["\r\n]/.test(text) ? [{ name, text }] : [];
  });
  if (parameters.every(({ name, text }) => headerParameter(value, name) === text)) return value;
  return [value.split(';', 1)[0], ...parameters.map(({ name, text }) => `${name}="${text}"`)].join('; ');
}
