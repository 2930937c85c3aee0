import { type ByteString, splitLines, toByteString, toText, withoutNewline } from '../bytes';
import { linesOf } from './hunks';
import { type Hunk, preimageOf } from './model';

/** Where in a file a hunk that does not fit most nearly would. */
export interface ClosestPlace {
  /** The file's line that faces the hunk's first, from 1. */
  line: number;
  /** How many lines into the hunk's preimage the first difference is, if it has one. */
  differsAt?: number;
  explanation: string;
}

// Lines as common as "}" say little about the place, and would make the search quadratic.
const MOST_OCCURRENCES = 200;

const withoutSpace = (line: ByteString): ByteString => line.replace(/[ \t\r\n]/g, '');

/** Indexes `content` once, and gives a function that places a hunk in it. */
export function closestPlaceIn(content: Buffer): (hunk: Hunk) => ClosestPlace {
  const fileLines = splitLines(toByteString(content));
  const occurrences = new Map<ByteString, number[]>();
  fileLines.forEach((line, index) => {
    const key = withoutSpace(line);
    if (!occurrences.get(key)?.push(index)) occurrences.set(key, [index]);
  });

  return (hunk) => {
    const preimage = preimageOf(linesOf(hunk)).map((line) => line.text);
    const stated = Math.max(Math.min(hunk.oldStart - 1, fileLines.length - preimage.length), 0);
    const start = bestStart(preimage, occurrences, stated);
    const differsAt = preimage.findIndex((line, offset) => line !== fileLines[start + offset]);
    if (differsAt < 0) {
      const explanation = `its lines are at line ${start + 1}, but the file has other lines around them than the hunk allows`;
      return { line: start + 1, explanation };
    }
    const difference = describeDifference(preimage[differsAt] ?? '', fileLines[start + differsAt]);
    return { line: start + 1, differsAt, explanation: `at line ${start + differsAt + 1}, ${difference}` };
  };
}

/** Each line votes for the starts that would put it on its twin in the file. */
function bestStart(preimage: ByteString[], occurrences: Map<ByteString, number[]>, stated: number): number {
  const votes = new Map<number, number>();
  preimage.forEach((line, offset) => {
    const indexes = occurrences.get(withoutSpace(line)) ?? [];
    if (indexes.length > MOST_OCCURRENCES) return;
    for (const index of indexes) {
      const start = Math.max(index - offset, 0);
      votes.set(start, (votes.get(start) ?? 0) + 1 / Math.sqrt(indexes.length));
    }
  });
  let best = stated;
  for (const [start, score] of votes) {
    const lead = score - (votes.get(best) ?? 0);
    if (lead > 0 || (lead === 0 && Math.abs(start - stated) < Math.abs(best - stated))) best = start;
  }
  return best;
}

function describeDifference(expected: ByteString, found: ByteString | undefined): string {
  if (found === undefined) return `expected ${quoted(expected)}, but the file has ended`;
  if (withoutNewline(expected) === withoutNewline(found)) return 'only one side ends with a newline';
  if (expected.replace('\r\n', '\n') === found.replace('\r\n', '\n')) {
    return found.endsWith('\r\n')
      ? 'the file has CRLF line ends and the patch has not'
      : 'the patch has CRLF line ends and the file has not';
  }
  if (withoutSpace(expected) === withoutSpace(found)) {
    if (found.includes('\t') && !expected.includes('\t'))
      return 'the file has tabs where the patch has spaces';
    return `only the white space differs: expected ${quoted(expected)}, found ${quoted(found)}`;
  }
  const [ownAscii, fileAscii] = [expected, found].map((line) => line.replace(/[\x80-\xff]+/g, '?'));
  const cause =
    ownAscii === fileAscii
      ? '; only non-ASCII letters differ, so the mail may have been saved in another charset'
      : '';
  return `expected ${quoted(expected)}, found ${quoted(found)}${cause}`;
}

function quoted(line: ByteString): string {
  const text = toText(withoutNewline(line)).replaceAll('\t', '\\t');
  return `"${text.length > 80 ? `${text.slice(0, 80)}…` : text}"`;
}
