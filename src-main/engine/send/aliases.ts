/** Turns what the user has typed or configured into people, by way of `sendemail.aliasesFile`. */
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';
import { splitAddresses } from '../mail/address';
import { personIn } from '../mail/recipients';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import type { SendSettings } from './settings';

/** For each format, a line with an alias and its addresses. */
const LINES: Record<string, RegExp> = {
  mutt: /^[ \t]*alias[ \t]+(?:-group[ \t]+\S+[ \t]+)*(\S+)[ \t]+([^#\n]*)/gm,
  mailrc: /^alias[ \t]+(\S+)[ \t]+(.*)/gm,
  pine: /^([^\t\n]+)\t[^\t\n]*\t\(?([^\t\n]*?)\)?(?:\t|$)/gm,
  elm: /^(\S+)[ \t]+=[^=\n]*=[ \t]*(.*)/gm,
  sendmail: /^([^\s#:]+)[ \t]*:[ \t]*(.*)/gm,
  gnus: /\(define-mail-alias\s+"(\S+?)"\s+"(\S+?)"\)/g,
};

export const expandedPath = (path: string, from: string): string =>
  resolve(from, path.replace(/^~(?=\/)/, homedir()));

function readAliases(settings: SendSettings, from: string): Map<string, string[]> {
  const format = settings.string('aliasFileType') ?? '';
  const pattern = Object.hasOwn(LINES, format) ? LINES[format] : undefined;
  const split = (list: string): string[] =>
    format === 'mailrc'
      ? Array.from(list.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word)
      : splitAddresses(list.replaceAll('\\"', '"'));
  const entries = (pattern ? settings.all('aliasesFile') : []).flatMap((file) => {
    const text = readFileSync(expandedPath(file, from), 'utf8')
      .replace(/\r/g, '')
      .replace(/\\\n|\n(?= +(?!alias )\S)/g, ' ');
    return Array.from(
      text.matchAll(pattern as RegExp),
      ([, name = '', list = '']) => [name, split(list)] as const,
    );
  });
  return new Map(entries);
}

/** Refuses what is neither an address nor an alias. */
export function addressBook(settings: SendSettings, from: string): (lists: string[]) => Person[] {
  let aliases: Map<string, string[]> | undefined;
  const expand = (entry: string, above: string[]): Person[] => {
    const person = personIn(entry);
    if (person) return [person];
    const meant = (aliases ??= readAliases(settings, from)).get(entry);
    if (meant && !above.includes(entry)) return meant.flatMap((each) => expand(each, [...above, entry]));
    throw new Problem(
      'input',
      meant ? `the alias "${entry}" stands for itself` : `"${entry}" is no address`,
      [
        'Write addresses as name@host or Name <name@host>, with commas between. A name with a comma needs quotation marks.',
      ],
    );
  };
  return (lists) =>
    lists.flatMap((list) => {
      if (/[\r\n]/.test(list.trim())) throw new Problem('input', 'an address holds a line end');
      return splitAddresses(list).flatMap((entry) => expand(entry, []));
    });
}
