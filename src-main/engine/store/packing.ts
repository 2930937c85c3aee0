/** Mails are deflated one by one. Half of a list's mail is headers that all share, so a sample of those primes the packer. */
import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { type ByteString, toBuffer, toByteString } from '../bytes';
import type { Letter } from '../mail/letter';
import { digestOf } from '../queue/diff-print';

export interface Dictionary {
  id: string;
  bytes: Uint8Array;
}

const DICTIONARY_BYTES = 8 * 1024;
const FEWEST_MAILS = 20;
const MAILS_SAMPLED = 3;
// A dictionary may outlive the mails that it was taken from, so it holds nothing of what they are about.
const PERSONAL_HEADER = /^(?:From |(?:from|to|cc|subject|reply-to|thread-topic):).*\n(?:[ \t].*\n)*/gim;

export function dictionaryFor(letters: Letter[]): Dictionary | undefined {
  if (letters.length < FEWEST_MAILS) return undefined;
  const step = Math.ceil(letters.length / MAILS_SAMPLED);
  const sample = letters
    .filter((_, index) => index % step === 0)
    .map(({ original }) =>
      original
        .slice(0, Math.min(original.search(/\n\r?\n/) + 1, DICTIONARY_BYTES))
        .replace(PERSONAL_HEADER, ''),
    )
    .join('')
    .slice(-DICTIONARY_BYTES);
  return { id: digestOf(sample), bytes: toBuffer(`${sample}\n`) };
}

export const pack = (bytes: ByteString, dictionary: Uint8Array | undefined): Buffer =>
  deflateRawSync(toBuffer(bytes), {
    level: 3,
    dictionary,
    chunkSize: 2048 + Math.min(bytes.length >> 1, 2 ** 20),
  });

export const unpack = (packed: Uint8Array, dictionary: Uint8Array | undefined): ByteString =>
  toByteString(inflateRawSync(packed, { dictionary }));
