import { type ReactNode, use, useEffect, useRef, useState } from 'react';
import { Group, Panel, Separator, usePanelRef } from 'react-resizable-panels';
import { LayoutContext } from './layout';
import { Guard } from './states';
import { useMedia } from './useMedia';

const NARROWEST = 260;

/** The layout of both tabs: a list, what is selected in it, and the action below them. */
export function Workbench(props: { sidebar: ReactNode; footer: ReactNode; children: ReactNode }): ReactNode {
  const sidebar = usePanelRef();
  const { sidebarWidth, arrange } = use(LayoutContext);
  const isNarrow = useMedia('(max-width: 1100px)');
  const [firstWidth] = useState(sidebarWidth);
  const wasNarrow = useRef(isNarrow);
  useEffect(() => {
    if (wasNarrow.current && !isNarrow) requestAnimationFrame(() => sidebar.current?.resize(sidebarWidth));
    wasNarrow.current = isNarrow;
  }, [isNarrow, sidebar, sidebarWidth]);
  const remember = (): void =>
    void requestAnimationFrame(() => {
      const width = Math.round(sidebar.current?.getSize().inPixels ?? 0);
      if (width >= 100 && width !== sidebarWidth) arrange({ sidebarWidth: width });
    });
  return (
    <>
      {/* In a narrow window the code needs the room, and the width that the user chose waits. */}
      <Group className="grow" onLayoutChanged={(_, { isUserInteraction }) => isUserInteraction && remember()}>
        <Panel
          panelRef={sidebar}
          className="sidebar"
          defaultSize={firstWidth}
          minSize={NARROWEST}
          maxSize={isNarrow ? NARROWEST : '50%'}
          groupResizeBehavior="preserve-pixel-size"
        >
          <Guard>{props.sidebar}</Guard>
        </Panel>
        <Separator className="splitter" aria-label="Width of the list" />
        <Panel className="pane">
          <Guard>{props.children}</Guard>
        </Panel>
      </Group>
      {props.footer}
    </>
  );
}
