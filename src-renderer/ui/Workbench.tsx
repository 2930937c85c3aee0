import { type ReactNode, use, useState } from 'react';
import { Group, Panel, Separator, usePanelRef } from 'react-resizable-panels';
import { LayoutContext } from './layout';
import { Guard } from './states';

/** The layout of both tabs: a list, what is selected in it, and the action below them. */
export function Workbench(props: { sidebar: ReactNode; footer: ReactNode; children: ReactNode }): ReactNode {
  const sidebar = usePanelRef();
  const { sidebarWidth, arrange } = use(LayoutContext);
  const [firstWidth] = useState(sidebarWidth);
  const remember = (): void =>
    void requestAnimationFrame(() => {
      const width = Math.round(sidebar.current?.getSize().inPixels ?? 0);
      if (width >= 100 && width !== sidebarWidth) arrange({ sidebarWidth: width });
    });
  return (
    <>
      <Group className="grow" onLayoutChanged={remember}>
        <Panel
          panelRef={sidebar}
          className="sidebar"
          defaultSize={firstWidth}
          minSize={260}
          maxSize="50%"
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
