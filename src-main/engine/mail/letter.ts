import { createHash } from 'node:crypto';
import type { ByteString } from '../bytes';

/** One mail of the input, made readable. */
export interface Letter {
  /** Set where it was rewritten from another letter, whose ID it keeps. */
  id?: string;
  /** A plain mail, as git can read it. */
  raw: ByteString;
  /** What it was made from, as that came. */
  original: ByteString;
  /** The file or folder that it came in. */
  source: string;
  /** The formats that were recognised on the way, to be reported. */
  notes: string[];
  /** Where the input gives the commit message exactly, and a mail could not. */
  exactMessage?: ByteString;
  /** The Message-ID of the mail that it was attached to. */
  carrierId?: ByteString;
  /** Differs between mails that were opened at different times, and so are not one run of format-patch. */
  batch?: number;
  /** Found in a folder of patch files, where a cover letter is no reason to stop. */
  fromFolder?: boolean;
  /** A diff that came without a mail. */
  bare?: boolean;
}

/** The same for the same mail, whenever and however it is read. */
export function letterId({ id, raw }: Pick<Letter, 'id' | 'raw'>): string {
  return id ?? createHash('sha1').update(raw, 'latin1').digest('hex').slice(0, 16);
}

export const plainLetter = (raw: ByteString, source: string): Letter => ({
  raw,
  original: raw,
  source,
  notes: [],
});

const PLACE = /^X-Patchdesk-Place: (\d{1,6})\/(\d{1,6})\n/;

/** Where a `series` file puts a patch. */
export interface Place {
  number: number;
  total: number;
}

/** It goes into the mail as a header, so that it is stored with it. */
export function withPlace(letter: Letter, { number, total }: Place): Letter {
  const mail = letter.raw.replace(/^From [^\n]*\n/, '');
  return { ...letter, raw: `X-Patchdesk-Place: ${number}/${total}\n${mail}` };
}

/** A mail that came with that header has no place. */
export function placeOf({ raw, original }: Letter): Place | undefined {
  const [line, number, total] = PLACE.exec(raw) ?? [];
  return line && !original.includes(line.trimEnd())
    ? { number: Number(number), total: Number(total) }
    : undefined;
}

export const DIFF_START = /^(?:diff --git |--- [^\n]*\n+\+\+\+ )/m;

export const holdsDiff = (text: ByteString): boolean => DIFF_START.test(text);
