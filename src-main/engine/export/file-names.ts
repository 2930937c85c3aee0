import { type ByteString, firstLine } from '../bytes';
import type { FormatOptions } from './options';

function slug(text: ByteString): string {
  const words = text.replace(/\.{2,}/g, '.').split(/[^A-Za-z0-9._]+/);
  return words
    .filter(Boolean)
    .join('-')
    .replace(/[.-]+$/, '');
}

export function mailFileName(number: number, title: ByteString, options: FormatOptions): string {
  const { numberedFiles, reroll, suffix, filenameMaxLength } = options;
  if (numberedFiles) return String(number);
  const version = reroll ? `${slug(`v${reroll}`)}-` : '';
  const name = `${version}${String(number).padStart(4, '0')}-${slug(firstLine(title))}`;
  return name.slice(0, Math.max(filenameMaxLength - suffix.length - 1, '0000'.length)) + suffix;
}
