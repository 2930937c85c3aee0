/** Takes a damaged diff apart without trusting it: the strict parser would refuse it. */
import { type ByteString, splitLines, withoutNewline } from '../../bytes';
import { HUNK_HEADER } from '../hunks';
import { decodeEntities, plainSpaces } from './text';

export interface RoughHunk {
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  /** All up to the next header, without line ends. The last hunk's include the signature. */
  lines: ByteString[];
}

export interface Section {
  /** From `diff --git` to `+++`, mended. For a file without hunks, all of its patch. */
  header: ByteString;
  hunks: RoughHunk[];
  /** As it came. */
  source: ByteString;
}

const HEADER_LINE =
  /^(diff --git|---|\+\+\+|(old|new|deleted file|new file) mode|(copy|rename) (from|to)|(dis)?similarity index|index)( |$)/;
const MAY_START_SECTION_OR_HUNK = /^(?:---|diff|@@)/;

/** A diff whose every line end was doubled has an empty line even between `---` and `+++`. */
export function withoutDoubledLineEnds(patch: ByteString): ByteString {
  if (!/^--- [^\n]*\n\n\+\+\+ /m.test(patch)) return patch;
  const start = patch.search(/^(diff -[^\n]*\n\n|--- [^\n]*\n\n\+\+\+ )/m);
  return patch.slice(0, start) + patch.slice(start).replaceAll('\n\n', '\n');
}

export function splitSections(patch: ByteString): { preamble: ByteString; sections: Section[] } {
  const lines = splitLines(patch);
  const plain = (index: number): ByteString => plainSpaces(lines[index] ?? '');
  const starts: number[] = [];
  let inGitHeader = false;
  lines.forEach((line, index) => {
    if (!MAY_START_SECTION_OR_HUNK.test(line)) return;
    const traditional =
      plain(index).startsWith('--- ') &&
      plain(index + 1).startsWith('+++ ') &&
      plain(index + 2).startsWith('@@ -');
    if (/^diff --git[ \n]/.test(plain(index)) || (traditional && !inGitHeader)) {
      starts.push(index);
      inGitHeader = true;
    }
    if (plain(index).startsWith('@@ -')) inGitHeader = false;
  });
  return {
    preamble: lines.slice(0, starts[0] ?? lines.length).join(''),
    sections: starts.map((start, index) => readSection(lines.slice(start, starts[index + 1]))),
  };
}

function readSection(lines: ByteString[]): Section {
  const headerLines: ByteString[] = [];
  const hunks: RoughHunk[] = [];
  for (const line of lines) {
    const numbers = line[0] === '@' && HUNK_HEADER.exec(plainSpaces(line));
    if (!numbers) {
      (hunks.at(-1)?.lines ?? headerLines).push(withoutNewline(line));
      continue;
    }
    const [oldStart = 0, oldCount = 0, newStart = 0, newCount = 0] = numbers
      .slice(1, 5)
      .map((digits) => Number(digits ?? 1));
    hunks.push({ oldStart, oldCount, newStart, newCount, lines: [] });
  }
  return { header: mendHeader(headerLines, hunks.length > 0), hunks, source: lines.join('') };
}

/** Joins the header lines that were wrapped. Without hunks, only those up to the last known field are header. */
function mendHeader(lines: ByteString[], hasHunks: boolean): ByteString {
  const plain = lines.map(plainSpaces);
  const end = hasHunks ? lines.length : plain.findLastIndex((line) => HEADER_LINE.test(line)) + 1;
  let header = '';
  plain.slice(0, end).forEach((line, index) => {
    header += index === 0 ? '' : HEADER_LINE.test(line) ? '\n' : header.endsWith(' ') ? '' : ' ';
    // The tab after a name with spaces, or before a timestamp, may have become spaces.
    header += decodeEntities(/^(---|\+\+\+) /.test(line) ? line.replace(/ {2,}(?=\S|$)| $/, '\t') : line);
  });
  // git ends no such line with a space, unless a name does.
  if (/^index [^\n]* $/m.test(header)) header = header.replace(/(?<! ) +$/gm, '');
  return [header, ...lines.slice(end)].map((line) => `${line}\n`).join('');
}
