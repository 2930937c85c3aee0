import { type ByteString, endOfLine, toText, withoutNewline } from '../bytes';
import type { LineCursor } from './cursor';
import type { Hunk, HunkLine, RepoPath } from './model';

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

  const lines: HunkLine[] = [];
  let [oldLeft, newLeft] = [oldCount, newCount];
  while (oldLeft > 0 || newLeft > 0 || isNoNewlineMark(cursor.line)) {
    const { line } = cursor;
    const previous = lines.at(-1);
    if (previous && isNoNewlineMark(line)) {
      previous.text = withoutNewline(previous.text);
      cursor.take();
      continue;
    }
    if (!line.endsWith('\n'))
      throw corrupt('the patch ends in the middle of a hunk. It was probably cut off.');
    // Some tools drop the space of an empty context line.
    const sign = line === '\n' ? ' ' : line.charAt(0);
    if (sign !== ' ' && sign !== '+' && sign !== '-') {
      throw corrupt(
        'a line in a hunk must start with a space, "+" or "-". A mail client may have wrapped it.',
      );
    }
    if (sign !== '+') oldLeft--;
    if (sign !== '-') newLeft--;
    if (oldLeft < 0 || newLeft < 0) throw corrupt('the hunk has other line counts than its "@@" line gives.');
    lines.push({ sign, text: line === '\n' ? line : line.slice(1), patchLine: cursor.lineNumber });
    cursor.take();
  }
  if (!recount && lines.every((line) => line.sign === ' ')) throw corrupt('the hunk changes nothing.');

  const source = cursor.text.slice(offset, cursor.offset);
  return {
    oldStart: Number(header[1]),
    oldCount,
    newStart: Number(header[3]),
    newCount,
    lines,
    patchLine,
    source,
  };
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
