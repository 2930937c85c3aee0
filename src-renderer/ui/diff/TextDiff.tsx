import {
  type ReactNode,
  use,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { DEFAULT_TAB_WIDTH } from '../editor/metrics';
import { LayoutContext } from '../layout';
import { fitToContent } from './fit';
import { openSurface } from './opening';
import type { Side, Surface, TextContents } from './surface';

export interface TextDiffProps {
  contents: TextContents;
  path: string;
  onlySide?: Side;
  /** It only gains lines, or only loses them, so one of two sides would be blank. */
  isOneWay?: boolean;
  tabWidth?: number;
  /** Until the editor knows better. */
  expectedHeight: number;
  /** What goes on top of the editor. */
  overlay?: (surface: Surface) => ReactNode;
}

export function TextDiff(props: TextDiffProps): ReactNode {
  const { contents, path, onlySide, isOneWay, tabWidth = DEFAULT_TAB_WIDTH, expectedHeight, overlay } = props;
  const [frame, viewport] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const [surface, setSurface] = useState<Surface>();
  const { sideBySide, wrapsLines, fontSize } = use(LayoutContext);
  const look = useMemo(
    () => ({ sideBySide: sideBySide && !isOneWay, wrapsLines, fontSize, tabWidth }),
    [sideBySide, isOneWay, wrapsLines, fontSize, tabWidth],
  );
  const currentLook = useEffectEvent(() => look);

  useEffect(() => {
    let wanted = true;
    let stopFitting: (() => void) | undefined;
    const opening = openSurface(contents, path, onlySide, () => wanted);
    void opening.then((opened) => {
      if (!opened || !wanted || !frame.current || !viewport.current) return;
      viewport.current.prepend(opened.element);
      opened.show(currentLook());
      stopFitting = fitToContent(opened, frame.current, viewport.current);
      setSurface(opened);
    });
    return () => {
      wanted = false;
      stopFitting?.();
      void opening.then((opened) => opened?.release());
    };
  }, [contents, path, onlySide, frame, viewport]);

  useLayoutEffect(() => surface?.show(look), [surface, look]);

  const [firstHeight] = useState(expectedHeight);
  return (
    <div ref={frame} className="diff-frame" style={{ height: firstHeight }}>
      <div ref={viewport} className="diff-viewport">
        {surface && overlay?.(surface)}
      </div>
    </div>
  );
}
