import type { editor } from '../editor/monaco';
import type { Surface } from './surface';

// Monaco draws every line that its own height holds.
const TALLEST_DRAWN_WHOLE = 3000;

/**
 * Makes `frame` as tall as the file. A long file's editor is only a screen tall: it sticks in the frame, and
 * scrolls as the page does. Returns what ends this.
 */
export function fitToContent(surface: Surface, frame: HTMLElement, viewport: HTMLElement): () => void {
  const { main } = surface;
  const scroller = frame.closest('.scroller') as HTMLElement;
  let expectedTop = 0;
  let size = '';

  const follow = (): void => {
    expectedTop = Math.round(viewport.getBoundingClientRect().top - frame.getBoundingClientRect().top);
    main.setScrollTop(expectedTop);
  };
  const resize = (): void => {
    const content = main.getContentHeight();
    const height = content > TALLEST_DRAWN_WHOLE ? scroller.clientHeight : content;
    const wanted = `${frame.clientWidth} ${height} ${content}`;
    if (wanted === size) return;
    size = wanted;
    frame.style.height = `${content}px`;
    viewport.style.height = `${height}px`;
    surface.layout(frame.clientWidth, height);
    follow();
  };

  const observer = new ResizeObserver(resize);
  observer.observe(scroller);
  scroller.addEventListener('scroll', follow, { passive: true });
  const listeners = [
    main.onDidContentSizeChange(resize),
    // The wheel or the cursor has scrolled the editor, so the page goes that way instead.
    main.onDidScrollChange(({ scrollTop, scrollTopChanged, scrollHeightChanged }) => {
      if (scrollTopChanged && !scrollHeightChanged && Math.abs(scrollTop - expectedTop) > 1) {
        scroller.scrollTop += scrollTop - expectedTop;
        expectedTop = scrollTop;
      }
    }),
  ];
  resize();
  return () => {
    observer.disconnect();
    scroller.removeEventListener('scroll', follow);
    for (const listener of listeners) listener.dispose();
  };
}

/** Scrolls the page until a line of the file is in view. */
export function revealLine(pane: editor.ICodeEditor, line: number, onlyIfHidden = false): void {
  const frame = pane.getDomNode()?.closest('.diff-frame');
  const scroller = frame?.closest('.scroller');
  if (!frame || !scroller) return;
  const top =
    frame.getBoundingClientRect().top - scroller.getBoundingClientRect().top + pane.getTopForLineNumber(line);
  const margin = 60;
  if (!onlyIfHidden) scroller.scrollTop += top - scroller.clientHeight / 3;
  else if (top < margin) scroller.scrollTop += top - margin;
  else if (top > scroller.clientHeight - margin) scroller.scrollTop += top - scroller.clientHeight + margin;
}
