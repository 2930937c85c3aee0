/** A folder of patches whose order is in a `series` file, as quilt and distributions keep them. */
import { type Letter, withPlace } from '../mail/letter';
import { withStrip } from '../patch/strip-level';
import { Problem } from '../problem';
import { readLetter, summariseReading } from '../series/summary';
import { withTexts } from './parts';

export const SERIES_FILE = 'series';

export interface SeriesEntry {
  file: string;
  /** Its `-p`. */
  strip?: number;
}

export function parseSeries(text: string, name: string): SeriesEntry[] {
  const entries = text.split(/\r\n?|\n/).flatMap((line, index): SeriesEntry[] => {
    const words = line.trim().split(/\s+/);
    const comment = words.findIndex((word) => word.startsWith('#'));
    const [file, ...options] = comment < 0 ? words : words.slice(0, comment);
    if (!file) return [];
    const [known, level] = /^(?:(?:-p ?|--strip[= ])(\d{1,3}))?$/.exec(options.join(' ')) ?? [];
    if (known === undefined) {
      throw new Problem(
        'input',
        `${name}, line ${index + 1}: "${options.join(' ')}" is no option that can be followed`,
        ['Only -p<n> is. "patchdesk apply -R" takes a patch back.'],
      );
    }
    return [{ file, strip: level === undefined ? undefined : Number(level) }];
  });
  if (entries.length === 0) throw new Problem('input', `${name} lists no patch`);
  return entries;
}

/** `read` gives `undefined` for a file that is not there. The result is one series, whatever the subjects say. */
export function followSeries(
  entries: SeriesEntry[],
  name: string,
  read: (file: string) => Letter[] | undefined,
): Letter[] {
  const letters = entries.flatMap(({ file, strip }) => {
    const found = read(file);
    if (!found)
      throw new Problem('input', `${name} lists ${file}, which is not there`, [
        'Add the file, or put a "#" before its line.',
      ]);
    return found.flatMap((letter) => withLevel(letter, strip));
  });
  return letters.map((letter, index) => withPlace(letter, { number: index + 1, total: letters.length }));
}

/** The level goes into the diff itself, so that it holds wherever the letter is kept. A cover letter is dropped. */
function withLevel(letter: Letter, strip: number | undefined): Letter[] {
  const info = readLetter(letter);
  if (info instanceof Problem) return [letter];
  const { hasDiff, number } = summariseReading(info, letter, 0);
  if (!hasDiff && number === 0) return [];
  const patch = withStrip(info.patch, strip);
  if (patch === info.patch) return [letter];
  const notes =
    strip === undefined
      ? letter.notes
      : [...letter.notes, `Read as with -p${strip}, as the series file says.`];
  if (letter.raw.endsWith(info.patch))
    return [{ ...letter, notes, raw: letter.raw.slice(0, -info.patch.length) + patch }];
  return [{ ...letter, notes, raw: withTexts(letter.raw, (text) => withStrip(text, strip)) }];
}
