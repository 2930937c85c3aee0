import { type ReactNode, useMemo } from 'react';
import { LayoutContext } from '../../ui/layout';
import { prefer, usePreferences } from './preferences';

export function PreferredLayout({ children }: { children: ReactNode }): ReactNode {
  const { sideBySide, wrapsLines, fontSize, sidebarWidth } = usePreferences();
  const layout = useMemo(
    () => ({ sideBySide, wrapsLines, fontSize, sidebarWidth, arrange: prefer }),
    [sideBySide, wrapsLines, fontSize, sidebarWidth],
  );
  return <LayoutContext value={layout}>{children}</LayoutContext>;
}
