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

/** A pane that is too narrow for whole lines scrolls, since wrapping would shred every one of them. */
export function optionsFor(
  { sideBySide, wrapsLines, fontSize }: Look,
  width: number,
  sides: 1 | 2,
): editor.IDiffEditorOptions {
  return {
    fontSize,
    lineHeight: lineHeightFor(fontSize),
    renderSideBySide: sideBySide && fitsSideBySide(width, fontSize),
    wordWrap: !wrapsLines ? 'off' : fitsWhole(width, fontSize, sides) ? 'on' : 'wordWrapColumn',
    wordWrapColumn: WHOLE_COLUMNS,
  };
}
