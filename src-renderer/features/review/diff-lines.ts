/** Between the lines of a patch and the lines of the editors that show it. */
import type { LinePlace } from '../../../shared/diff';
import { revealLine } from '../../ui/diff/fit';
import type { Side, Surface } from '../../ui/diff/surface';
import { wholeLines } from '../../ui/editor/lines';
import type { editor } from '../../ui/editor/monaco';

const sideOf = ({ sign }: LinePlace): Side => (sign === '-' ? 'before' : 'after');
const sidesOf = ({ sides }: Surface): [Side, editor.ICodeEditor][] =>
  Object.entries(sides) as [Side, editor.ICodeEditor][];
const isOn = (side: Side, { sign }: LinePlace): boolean => sign !== (side === 'before' ? '+' : '-');

/** The number in the margin, which differs from the editor's own where only hunks are shown. */
export function shownNumber({ sides, library }: Surface, place: LinePlace): string {
  const side = sideOf(place);
  const render = sides[side]?.getOption(library.EditorOption.lineNumbers).renderFn;
  return render?.(place[side]) ?? String(place[side]);
}

export function followPointerAndCursor(
  surface: Surface,
  places: LinePlace[],
  handlers: { onCursor: (patchLine: number) => void; onComment: (patchLine: number) => void },
): () => void {
  const listeners = sidesOf(surface).flatMap(([side, pane]) => {
    const own = places.filter((place) => isOn(side, place));
    const byLine = new Map(own.map((place) => [place[side], place]));
    const button = pane.createDecorationsCollection();
    const noteCursor = (): void => {
      const line = pane.getPosition()?.lineNumber ?? 1;
      const place = byLine.get(line) ?? own.findLast((other) => other[side] < line) ?? own[0];
      if (place && pane.hasTextFocus()) handlers.onCursor(place.patchLine);
    };
    return [
      pane.onMouseMove(({ target }) => {
        const line = target.position?.lineNumber ?? 0;
        button.set(
          byLine.has(line) ? [wholeLines(line, line, { glyphMarginClassName: 'comment-here' })] : [],
        );
      }),
      pane.onMouseLeave(() => button.clear()),
      pane.onMouseUp(({ target }) => {
        const place = byLine.get(target.position?.lineNumber ?? 0);
        if (place && target.type === surface.library.MouseTargetType.GUTTER_GLYPH_MARGIN)
          handlers.onComment(place.patchLine);
      }),
      pane.onDidChangeCursorPosition(({ position, source }) => {
        noteCursor();
        if (source === 'keyboard' && pane.hasTextFocus()) revealLine(pane, position.lineNumber, true);
      }),
      pane.onDidFocusEditorText(noteCursor),
      { dispose: () => button.clear() },
    ];
  });
  return () => listeners.forEach((listener) => listener.dispose());
}

export function strikeOut(surface: Surface, places: LinePlace[]): () => void {
  const collections = sidesOf(surface).map(([side, pane]) =>
    pane.createDecorationsCollection(
      places
        .filter((place) => place.sign !== ' ' && isOn(side, place))
        .map((place) => wholeLines(place[side], place[side], { inlineClassName: 'line-left-out' })),
    ),
  );
  return () => collections.forEach((collection) => collection.clear());
}

/** The cursor goes to the new text, which is the one that an inline diff shows. */
export function moveCursor({ sides, main }: Surface, place: LinePlace): void {
  const lineNumber = !sides.after ? place.before : place.sign === '-' ? place.after + 1 : place.after;
  main.setPosition({ lineNumber, column: 1 });
  // A comment that was begun at this line keeps the keyboard.
  if (!document.activeElement?.closest('.card.is-own')) main.focus();
  revealLine(main, lineNumber);
}
