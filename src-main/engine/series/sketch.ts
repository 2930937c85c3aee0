/** What is kept of a mail to know its next version by, when that has another title. */
import type { ByteString } from '../bytes';

export interface Sketch {
  /** The smallest hashes of its telling changed lines, in order: a sample that two like diffs share. */
  sample?: number[];
  /** The Message-IDs that it links to as earlier versions. */
  earlier?: string[];
}

const SAMPLED_LINES = 12;
const LONGEST_SAMPLED = 128 * 1024;
const LONGEST_NOTES = 32 * 1024;
// Shorter lines, such as "return ret;", are in every patch.
const SHORTEST_TELLING = 14;
const BOILERPLATE = /^(?:--- |\+\+\+ |\+#include|\+.{0,4}SPDX)/;
const [PLUS, MINUS] = [0x2b, 0x2d];
const MOST_LINKS = 20;
const VERSION_LINK =
  /^[ \t*[(-]{0,8}(?:links? (?:to|for) |changes (?:since|from) |previous |patch )?(?:(?:rfc ?)?v\d{1,3}|rfc|version)\b[^\n]{0,30}?\s{0,12}<?(https?:\/\/[^\s>]{1,300})/gim;
const FILLER = new Set(
  'a add an and as at be by do don fix for from in into is it make not of on support t test the to use via when with'.split(
    ' ',
  ),
);

// Every changed line of an archive passes through here, and bytes are read several times faster than a string's slice.
const sampled = Buffer.allocUnsafe(LONGEST_SAMPLED);

/** Without regard to white space. Infinity for a line that is too short to tell. */
function hashOfLine(start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  let length = 0;
  for (let at = start; at < end; at++) {
    const code = sampled[at] ?? 0;
    if (code <= 0x20) continue;
    hash = Math.imul(hash ^ code, 0x01000193);
    length++;
  }
  return length < SHORTEST_TELLING ? Infinity : Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 6;
}

function sampleOf(patch: ByteString): number[] {
  const size = sampled.write(patch.slice(0, LONGEST_SAMPLED), 'latin1');
  const smallest: number[] = [];
  for (let start = 0, end: number; start < size; start = end + 1) {
    const lineBreak = patch.indexOf('\n', start);
    end = lineBreak < 0 ? size : Math.min(lineBreak, size);
    if (sampled[start] !== PLUS && sampled[start] !== MINUS) continue;
    const hash = hashOfLine(start, end);
    if (hash >= (smallest[SAMPLED_LINES - 1] ?? Infinity) || smallest.includes(hash)) continue;
    if (BOILERPLATE.test(patch.slice(start, end))) continue;
    smallest.push(hash);
    smallest.sort((first, second) => first - second).splice(SAMPLED_LINES);
  }
  return smallest;
}

function versionLinksIn(notes: ByteString): string[] {
  const ids = Array.from(notes.slice(0, LONGEST_NOTES).matchAll(VERSION_LINK), ([, address = '']) =>
    address
      .replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)))
      .replace(/[).,\]]+$/, '')
      .split(/[/?&#]/)
      .find((part) => part.includes('@')),
  );
  return [...new Set(ids.filter((id) => id !== undefined))].slice(0, MOST_LINKS);
}

export function sketchOf(body: ByteString, patch: ByteString, version: number | undefined): Sketch {
  const firstHunk = patch.indexOf('\n@@');
  const sample = firstHunk < 0 ? [] : sampleOf(patch.slice(firstHunk));
  const earlier =
    (version ?? 1) > 1 ? versionLinksIn(body + (firstHunk < 0 ? patch : patch.slice(0, firstHunk))) : [];
  return {
    sample: sample.length > 0 ? sample : undefined,
    earlier: earlier.length > 0 ? earlier : undefined,
  };
}

/** The stems of a title's telling words, in order. The subsystem before a colon is not among them. */
export function stemsOf(title: ByteString): string[] {
  const words =
    title
      .slice(0, 300)
      .toLowerCase()
      .replace(/^(?:[^ :]{1,40}: ?)+(?=.)/, '')
      .match(/[a-z0-9_\x80-\xff]+/g) ?? [];
  return words
    .filter((word) => !FILLER.has(word) && !FILLER.has(word.replace(/e?s$/, '')))
    .map((word) => (word.includes('_') ? word : word.replace(/s$/, '').slice(0, 5)));
}
