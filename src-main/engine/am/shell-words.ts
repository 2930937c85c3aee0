import type { ByteString } from '../bytes';

/** Quotes as git does in its state files, which shell scripts once read. */
export const shellQuote = (word: ByteString): ByteString => `'${word.replace(/['!]/g, "'\\$&'")}'`;

export function shellWords(text: ByteString): ByteString[] {
  return Array.from(text.matchAll(/'[^']*'(?:\\['!]'[^']*')*/g), ([word]) =>
    word.slice(1, -1).replace(/'\\(['!])'/g, '$1'),
  );
}
