import { type ReactNode, useMemo } from 'react';
import { LayoutContext } from '../../ui/layout';
import { prefer, usePreferences } from './preferences';

export function PreferredLayout({ children }: { children: ReactNode }): ReactNode {
  const { sideBySide, sidebarWidth } = usePreferences();
  const layout = useMemo(() => ({ sideBySide, sidebarWidth, arrange: prefer }), [sideBySide, sidebarWidth]);
  return <LayoutContext value={layout}>{children}</LayoutContext>;
}
