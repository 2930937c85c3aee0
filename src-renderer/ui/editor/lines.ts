/** What is needed before Monaco is. That is most of the page's code, so the Queue does not wait for it. */
import type { editor } from './monaco';

export const wholeLines = (
  first: number,
  last: number,
  options: editor.IModelDecorationOptions,
): editor.IModelDeltaDecoration => ({
  range: { startLineNumber: first, startColumn: 1, endLineNumber: last, endColumn: Number.MAX_SAFE_INTEGER },
  options: { isWholeLine: true, ...options },
});
