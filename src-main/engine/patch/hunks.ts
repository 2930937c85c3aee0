import { type ByteString, endOfLine, toText, withoutNewline } from '../bytes';
import type { RepoPath } from '../objects/paths';
import type { LineCursor } from './cursor';
import type { Hunk, HunkLine } from './model';

export const HUNK_HEADER = /^@@ -(\d{1,15})(?:,(\d{1,15}))? \+(\d{1,15})(?:,(\d{1,15}))? @@/;

// The words after the backslash are translated, so only their presence counts.
const isNoNewlineMark = (line: ByteString): boolean => line.startsWith('\\ ') && line.length >= 12;

/** With `recount`, the header's line counts are replaced by the lines that follow it. */
export function readHunk(cursor: LineCursor, path: RepoPath, recount: boolean): Hunk {
  const corrupt = (why: string): Error => cursor.corrupt('corrupt patch', `${toText(path)}: ${why}`);
  const header = HUNK_HEADER.exec(cursor.line);
  if (!header) throw corrupt('this is not a valid "@@" line.');
  const { offset, lineNumber: patchLine } = cursor;
  cursor.take();
  const [oldCount, newCount] = (recount && countSides(cursor)) || [
    Number(header[2] ?? 1),
    Number(header[4] ?? 1),
  ];

  const { text } = cursor;
  let [at, taken, added, removed, context] = [cursor.offset, 0, 0, 0, 0];
  const failure = (why: string): Error => {
    cursor.skip(taken, at);
    return corrupt(why);
  };
  for (;;) {
    const end = endOfLine(text, at);
    const sign = text[at];
    const isMark = sign === '\\' && isNoNewlineMark(text.slice(at, end));
    if (!isMark && context + removed === oldCount && context + added === newCount) break;
    if (!isMark || taken === 0) {
      if (end === at || text[end - 1] !== '\n')
        throw failure('the patch ends in the middle of a hunk. It was probably cut off.');
      if (sign === '+') added++;
      else if (sign === '-') removed++;
      // Some tools drop the space of an empty context line.
      else if (sign === ' ' || sign === '\n') context++;
      else
        throw failure(
          'a line in a hunk must start with a space, "+" or "-". A mail client may have wrapped it.',
        );
      if (context + removed > oldCount || context + added > newCount)
        throw failure('the hunk has other line counts than its "@@" line gives.');
    }
    at = end;
    taken++;
  }
  cursor.skip(taken, at);
  if (!recount && added + removed === 0) throw corrupt('the hunk changes nothing.');

  const [oldStart, newStart] = [Number(header[1]), Number(header[3])];
  return { oldStart, oldCount, newStart, newCount, context, patchLine, source: text.slice(offset, at) };
}

/** Made afresh each time, since keeping the lines of a long series would take several times its size. */
export function linesOf({ source, patchLine, reversed }: Hunk): HunkLine[] {
  const lines: HunkLine[] = [];
  for (let at = endOfLine(source, 0), number = patchLine + 1; at < source.length; number++) {
    const end = endOfLine(source, at);
    const first = source[at];
    if (first === '\\') {
      const previous = lines.at(-1);
      if (previous) previous.text = withoutNewline(previous.text);
    } else {
      const sign = first !== '+' && first !== '-' ? ' ' : (first === '+') === Boolean(reversed) ? '-' : '+';
      lines.push({ sign, text: first === '\n' ? first : source.slice(at + 1, end), patchLine: number });
    }
    at = end;
  }
  return lines;
}

function countSides({ text, offset }: LineCursor): [number, number] | undefined {
  let [oldCount, newCount] = [0, 0];
  for (let at = offset; at < text.length; at = endOfLine(text, at)) {
    if (text.startsWith('@@ ', at) || text.startsWith('diff ', at)) break;
    const sign = text.charAt(at);
    if (!' \n+-\\'.includes(sign)) return undefined;
    if (sign !== '+' && sign !== '\\') oldCount++;
    if (sign !== '-' && sign !== '\\') newCount++;
  }
  return [oldCount, newCount];
}
