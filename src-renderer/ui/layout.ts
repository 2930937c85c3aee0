import { createContext } from 'react';

/** What the user can arrange in the controls. Whoever provides it decides where it is kept. */
export interface Layout {
  sideBySide: boolean;
  sidebarWidth: number;
}

export const LayoutContext = createContext<Layout & { arrange: (change: Partial<Layout>) => void }>({
  sideBySide: true,
  sidebarWidth: 0,
  arrange: () => undefined,
});
