import { type ReactNode, use, useEffect, useEffectEvent, useLayoutEffect, useRef, useState } from 'react';
import { LayoutContext } from '../layout';
import { fitToContent } from './fit';
import { openSurface } from './opening';
import type { Side, Surface, TextContents } from './surface';

export interface TextDiffProps {
  contents: TextContents;
  path: string;
  onlySide?: Side;
  /** Until the editor knows better. */
  expectedHeight: number;
  /** What goes on top of the editor. */
  overlay?: (surface: Surface) => ReactNode;
}

export function TextDiff({ contents, path, onlySide, expectedHeight, overlay }: TextDiffProps): ReactNode {
  const [frame, viewport] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const [surface, setSurface] = useState<Surface>();
  const { sideBySide } = use(LayoutContext);
  const isSideBySide = useEffectEvent(() => sideBySide);

  useEffect(() => {
    let wanted = true;
    let stopFitting: (() => void) | undefined;
    const opening = openSurface(contents, path, onlySide, () => wanted);
    void opening.then((opened) => {
      if (!opened || !wanted || !frame.current || !viewport.current) return;
      viewport.current.prepend(opened.element);
      opened.showSideBySide(isSideBySide());
      stopFitting = fitToContent(opened, frame.current, viewport.current);
      setSurface(opened);
    });
    return () => {
      wanted = false;
      stopFitting?.();
      void opening.then((opened) => opened?.release());
    };
  }, [contents, path, onlySide, frame, viewport]);

  useLayoutEffect(() => surface?.showSideBySide(sideBySide), [surface, sideBySide]);

  const [firstHeight] = useState(expectedHeight);
  return (
    <div ref={frame} className="diff-frame" style={{ height: firstHeight }}>
      <div ref={viewport} className="diff-viewport">
        {surface && overlay?.(surface)}
      </div>
    </div>
  );
}
