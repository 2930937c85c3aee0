/** What is kept of a diff to recognise it again. A mail's diff and a commit's are read by the same lenient rules. */
import { createHash } from 'node:crypto';
import { type ByteString, toBuffer } from '../bytes';
import { quickHash } from './hash';

export interface DiffPrint {
  paths: ByteString[];
  /** Like git's patch-id: the paths and the hunks, without line numbers or white space. Empty for no diff. */
  patchKey: string;
  /** The same without the context. */
  changeKey: string;
  /** The smallest hashes of the changed lines, in order: a sample that two like diffs share. Those of added lines are odd. */
  lines: number[];
}

export interface FileLines {
  path: ByteString;
  /** With their signs. For a file without hunks, the lines of its header that say what happens to it. */
  lines: ByteString[];
}

const SAMPLED_LINES = 48;
const MOST_PATHS = 500;
const EVENT = '+\0';
const HUNK = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const FILE_EVENT = /^(?:(?:new|deleted) file mode|(?:old|new) mode|(?:rename|copy) from) /;

const pathIn = (name: ByteString): ByteString =>
  name
    .replace(/\t.*|\r$/g, '')
    .replace(/^"(.*)"$/, '$1')
    .replace(/^[^/]*\//, '');

/** What follows a hunk, such as a signature or a list's footer, is no part of it. */
export function fileLinesIn(diff: ByteString): FileLines[] {
  const files: FileLines[] = [];
  let file: FileLines | undefined;
  let [oldLeft, newLeft, isNamed, blobs] = [0, 0, false, ''];
  const begin = (name: ByteString): FileLines => {
    files.push((file = { path: pathIn(name), lines: [] }));
    return file;
  };
  const rows = diff.split('\n');
  for (let index = 0; index < rows.length; index++) {
    const line = rows[index] ?? '';
    const sign = line[0] === '\r' ? undefined : line[0];
    if (file && oldLeft + newLeft > 0 && (sign === undefined || ' +-\\\t\xc2'.includes(sign))) {
      if (sign === '\\') continue;
      if (sign !== '+') oldLeft = Math.max(oldLeft - 1, 0);
      if (sign !== '-') newLeft = Math.max(newLeft - 1, 0);
      file.lines.push(line);
      continue;
    }
    oldLeft = newLeft = 0;
    const hunk = sign === '@' ? HUNK.exec(line) : null;
    if (hunk) [oldLeft, newLeft, isNamed] = [Number(hunk[1] ?? 1), Number(hunk[2] ?? 1), false];
    else if (line.startsWith('diff --git ')) {
      begin(line.slice(Math.max(line.lastIndexOf(' b/'), line.lastIndexOf(' "b/'), 10) + 1));
      isNamed = true;
    } else if (!isNamed && line.startsWith('+++ ') && rows[index - 1]?.startsWith('--- '))
      begin((line.startsWith('+++ /dev/null') ? (rows[index - 1] ?? '') : line).slice(4));
    else if (!isNamed) continue;
    else if (FILE_EVENT.test(line)) file?.lines.push(`${EVENT}${line}`);
    else if (line.startsWith('index ')) blobs = /\.\.([0-9a-f]{7})/.exec(line)?.[1] ?? '';
    else if (/^(GIT binary patch|Binary files )/.test(line)) file?.lines.push(`+binary ${blobs}`);
  }
  return files;
}

export const isChange = (line: ByteString): boolean => line[0] === '+' || line[0] === '-';

export const digestOf = (text: ByteString): string =>
  createHash('sha1').update(text, 'latin1').digest('hex').slice(0, 16);

/** A pattern would take several times as long, for the many short runs that code has. */
function withoutSpace(text: ByteString): ByteString {
  const bytes = toBuffer(text);
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index] ?? 0;
    if (byte === 0xc2 && bytes[index + 1] === 0xa0) index++;
    else if (byte !== 0x20 && byte !== 0x09 && byte !== 0x0d) bytes[length++] = byte;
  }
  return bytes.toString('latin1', 0, length);
}

export function printOf(files: FileLines[]): DiffPrint {
  const [whole, changes, hashes] = [[] as ByteString[], [] as ByteString[], new Set<number>()];
  for (const { path, lines } of [...files].sort((first, second) => (first.path < second.path ? -1 : 1))) {
    const tight = withoutSpace(lines.join('\n'));
    const changed = tight.split('\n').filter((_, index) => isChange(lines[index] ?? ''));
    whole.push(path, tight);
    changes.push(path, changed.join('\n'));
    // A lone brace or an empty line says nothing about where a change came from.
    const text = changed.filter((line) => !line.startsWith(EVENT));
    for (const line of text.length > 0 ? text : changed)
      if (line.length > 3 || text.length <= 2)
        hashes.add((quickHash(line) % 2 ** 29) * 2 + Number(line[0] === '+'));
  }
  const keyOf = (parts: ByteString[]): string => (files.length > 0 ? digestOf(parts.join('\0')) : '');
  return {
    paths: [...new Set(files.map(({ path }) => path))].slice(0, MOST_PATHS),
    patchKey: keyOf(whole),
    changeKey: keyOf(changes),
    lines: Array.from(Uint32Array.from(hashes).sort().subarray(0, SAMPLED_LINES)),
  };
}

/** The share of changed lines that two diffs have in common, from 0 to 1. */
export function lineLikeness({ lines: first }: DiffPrint, { lines: second }: DiffPrint): number {
  // Above the end of a sample that was cut, nothing is known.
  const endOf = (lines: number[]): number => (lines.length < SAMPLED_LINES ? Infinity : (lines.at(-1) ?? 0));
  const end = Math.min(endOf(first), endOf(second));
  const countOf = (lines: number[]): number => lines.findLastIndex((hash) => hash <= end) + 1;
  const [ours, theirs] = [countOf(first), countOf(second)];
  let shared = 0;
  for (let own = 0, their = 0; own < ours && their < theirs;) {
    const lead = (first[own] ?? 0) - (second[their] ?? 0);
    if (lead === 0) shared++;
    if (lead <= 0) own++;
    if (lead >= 0) their++;
  }
  return (2 * shared) / (ours + theirs || 1);
}

/** Two changes that conflict remove the same lines too. They differ in what they put there. */
export function addOtherLines({ lines: first }: DiffPrint, { lines: second }: DiffPrint): boolean {
  const [ours = [], theirs = []] = [first, second].map((lines) => lines.filter((hash) => hash % 2 === 1));
  return ours.length > 0 && theirs.length > 0 && !ours.some((hash) => theirs.includes(hash));
}
