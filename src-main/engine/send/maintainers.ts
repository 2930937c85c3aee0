/** Whom a MAINTAINERS file, in the format of Linux's, names for some paths. */
import { type ByteString, toText } from '../bytes';
import { parseRecipient } from '../mail/recipients';
import type { Found } from './recipients';

const ROLES = { M: ['to', 'maintains'], R: ['cc', 'reviews'], L: ['cc', 'the list of'] } as const;

/** A folder holds all below it, and a `*` ends at a slash. */
function matches(pattern: ByteString, path: ByteString): boolean {
  const source = pattern
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replace(/\*+/g, '[^/]*')
    .replaceAll('?', '[^/]');
  return new RegExp(`^${source}${pattern.endsWith('/') ? '' : pattern.includes('*') ? '$' : '(/|$)'}`).test(
    path,
  );
}

/** An entry for all files counts only where there is no other. */
export function maintainersOf(file: ByteString, paths: ByteString[]): Found[] {
  const valuesIn = (entry: string, letter: string): string[] =>
    Array.from(entry.matchAll(new RegExp(`^${letter}:[ \\t]*(.*[^\\s])`, 'gm')), ([, value = '']) => value);
  const covers = (entry: string, letter: string, path: string): boolean =>
    valuesIn(entry, letter).some((pattern) => matches(pattern, path));
  const entries = file
    .split(/\n\s*\n/)
    .filter((entry) => paths.some((path) => covers(entry, 'F', path) && !covers(entry, 'X', path)));
  const particular = entries.filter((entry) => !valuesIn(entry, 'F').includes('*/'));
  return (particular.length > 0 ? particular : entries).flatMap((entry) =>
    Object.entries(ROLES).flatMap(([letter, [field, role]]) =>
      valuesIn(entry, letter).flatMap((value) => {
        const person = parseRecipient(value.replace(/ +\(.*\)$/, ''));
        return person
          ? { person, field, reason: `${role} ${toText(entry.trim().replace(/\r?\n[^]*/, ''))}` }
          : [];
      }),
    ),
  );
}
