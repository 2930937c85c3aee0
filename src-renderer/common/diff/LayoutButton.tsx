import { Columns2, Rows2 } from 'lucide-react';
import { type ReactNode, use, useLayoutEffect, useRef, useState } from 'react';
import { Button } from '../../ui/controls';
import { WHOLE_COLUMNS, fitsSideBySide } from '../../ui/editor/metrics';
import { LayoutContext } from '../../ui/layout';
import { Menu, type MenuItem } from '../../ui/Menu';

/** Says how diffs are laid out in this pane, which may be too narrow for what was chosen. */
export function LayoutButton(): ReactNode {
  const { sideBySide, wrapsLines, fontSize, arrange } = use(LayoutContext);
  const button = useRef<HTMLButtonElement>(null);
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const pane = button.current?.closest('.scroller');
    if (!pane) return;
    const observer = new ResizeObserver(() => setWidth(pane.clientWidth));
    observer.observe(pane);
    return () => observer.disconnect();
  }, []);
  const fits = fitsSideBySide(width, fontSize);
  const choices = (): MenuItem[][] => [
    [
      {
        label: 'Side by side',
        detail: fits ? undefined : `once ${WHOLE_COLUMNS} columns fit twice`,
        isChosen: sideBySide,
        run: () => arrange({ sideBySide: true }),
      },
      { label: 'Unified', isChosen: !sideBySide, run: () => arrange({ sideBySide: false }) },
    ],
    [{ label: 'Wrap long lines', isChosen: wrapsLines, run: () => arrange({ wrapsLines: !wrapsLines }) }],
  ];
  const Icon = sideBySide && fits ? Columns2 : Rows2;
  return (
    <Menu groups={choices} align="end">
      <Button ref={button} look="quiet" title="Layout and wrapping">
        <Icon size={14} aria-hidden />
        {sideBySide && fits ? 'Side by side' : 'Unified'}
      </Button>
    </Menu>
  );
}
