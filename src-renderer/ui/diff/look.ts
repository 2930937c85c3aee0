import { WHOLE_COLUMNS, fitsSideBySide, fitsWhole, lineHeightFor } from '../editor/metrics';
import type { editor } from '../editor/monaco';

/** How the user wants a diff to be shown. */
export interface Look {
  /** Only where both sides fit whole. */
  sideBySide: boolean;
  wrapsLines: boolean;
  fontSize: number;
  tabWidth: number;
}

const SHRINKINGS = [1, 0.95, 0.9, 0.85, 0.8];

/** In a narrow pane the code is set a little smaller. If that is not enough it scrolls, since wrapping would shred each line. */
export function optionsFor(look: Look, width: number, sides: 1 | 2): editor.IDiffEditorOptions {
  const sizes = SHRINKINGS.map((share) => Math.round(look.fontSize * share * 2) / 2);
  const fitting = sizes.find((size) => fitsWhole(width, size, sides));
  const fontSize = fitting ?? look.fontSize;
  return {
    fontSize,
    lineHeight: lineHeightFor(fontSize),
    renderSideBySide: look.sideBySide && fitsSideBySide(width, fontSize),
    wordWrap: !look.wrapsLines ? 'off' : fitting ? 'on' : 'wordWrapColumn',
    wordWrapColumn: WHOLE_COLUMNS,
  };
}
