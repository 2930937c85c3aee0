/** All that is stored of one mail, as plain values. Making them is most of the work of adding, and needs no store. */
import type { Letter } from '../mail/letter';
import { describeLetter, entryToJson } from '../queue/entry';
import { patchClues } from '../queue/likeness';
import { tiesOf } from '../queue/ties';
import { type Dictionary, dictionaryFor, pack } from './packing';

export interface StoredLetter {
  /** With its ID. */
  letter: Letter;
  /** When it was first added, in seconds. */
  added: number;
}

export interface IndexRows {
  id: string;
  identity: string;
  /** This, and each list of keys, is JSON. */
  entry: string;
  ties: string;
  words: string;
  patch?: { time: number; print: string; clues: string };
}

export interface MailRows extends IndexRows {
  dictionary?: Dictionary;
  original: Uint8Array;
  /** Absent where it is the original. */
  raw?: Uint8Array;
}

export function indexRowsOf({ letter, added }: StoredLetter): IndexRows {
  const { entry, print, words } = describeLetter(letter, added);
  return {
    ...{ id: entry.id, identity: entry.identity, words },
    entry: entryToJson(entry),
    ties: JSON.stringify(tiesOf(entry)),
    patch: print && {
      time: print.time,
      print: JSON.stringify(print),
      clues: JSON.stringify(patchClues(print)),
    },
  };
}

export function rowsOf(letters: StoredLetter[]): MailRows[] {
  const dictionary = dictionaryFor(letters.map(({ letter }) => letter));
  return letters.map((stored) => {
    const { original, raw } = stored.letter;
    return {
      ...indexRowsOf(stored),
      dictionary,
      original: pack(original, dictionary?.bytes),
      raw: raw === original ? undefined : pack(raw, dictionary?.bytes),
    };
  });
}
