import { diffArrays } from 'diff';
import type { editor } from '../../ui/editor/monaco';

// Beyond this the sides are different texts, and marks would only be noise.
const MOST_EDITS = 400;

const wordsOf = (lines: string[]): string[] => lines.join('\n').match(/[\p{L}\p{N}_]+|[^\S\n]+|[^]/gu) ?? [];

/** Marks the words of `own` that `other` lacks. `own` starts at line `first` of its editor. */
export function differingWords(
  own: string[],
  other: string[],
  first: number,
): editor.IModelDeltaDecoration[] {
  if (other.length === 0) return [];
  const marks: editor.IModelDeltaDecoration[] = [];
  let [line, column] = [first, 1];
  for (const { value, added, removed } of diffArrays(wordsOf(own), wordsOf(other), {
    maxEditLength: MOST_EDITS,
  }) ?? []) {
    if (added) continue;
    for (const [index, text] of value.join('').split('\n').entries()) {
      if (index > 0) [line, column] = [line + 1, 1];
      const range = {
        startLineNumber: line,
        startColumn: column,
        endLineNumber: line,
        endColumn: column + text.length,
      };
      if (removed && text) marks.push({ range, options: { className: 'word-differs' } });
      column = range.endColumn;
    }
  }
  return marks;
}
