/** A patch as rows of text, which can be compared with those of another version. */
import { diffArrays } from 'diff';
import { toText, withoutNewline } from '../../bytes';
import { linesOf } from '../../patch/hunks';
import type { FilePatch } from '../../patch/model';

export interface Row {
  sign: ' ' | '+' | '-';
  text: string;
  /** Its line in the patch, or in the message. */
  line: number;
  /** Its line in the file: before the patch for a removed one, and otherwise after. */
  number: number;
  hunk: number;
  lacksNewline?: boolean;
}

// Two texts that differ by more have little to line up, and trying takes quadratic time.
export const MOST_EDITS = 2000;

export function rowsOf(file: FilePatch | undefined): Row[] {
  return (file?.hunks ?? []).flatMap((each, hunk) => {
    let [before, after] = [each.oldStart - 1, each.newStart - 1];
    return linesOf(each).map(({ sign, text, patchLine }): Row => {
      if (sign !== '+') before++;
      if (sign !== '-') after++;
      const number = sign === '-' ? before : after;
      return {
        sign,
        text: toText(withoutNewline(text)),
        line: patchLine,
        number,
        hunk,
        lacksNewline: !text.endsWith('\n'),
      };
    });
  });
}

export const rowsOfText = (lines: string[]): Row[] =>
  lines.map((text, index) => ({ sign: '+', text, line: index + 1, number: index + 1, hunk: 0 }));

/** The indexes of the items that two lists have in common, in order. */
export function commonIndexes(first: string[], second: string[]): [number, number][] {
  const pairs: [number, number][] = [];
  let [left, right] = [0, 0];
  for (const { count, added, removed } of diffArrays(first, second, { maxEditLength: MOST_EDITS }) ?? []) {
    if (!added && !removed) for (let step = 0; step < count; step++) pairs.push([left + step, right + step]);
    if (!added) left += count;
    if (!removed) right += count;
  }
  return pairs;
}
