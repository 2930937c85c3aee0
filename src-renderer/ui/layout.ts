import { createContext } from 'react';

/** What the user can arrange in the controls. Whoever provides it decides where it is kept. */
export interface Layout {
  sideBySide: boolean;
  wrapsLines: boolean;
  fontSize: number;
  sidebarWidth: number;
}

export const LayoutContext = createContext<Layout & { arrange: (change: Partial<Layout>) => void }>({
  sideBySide: true,
  wrapsLines: true,
  fontSize: 12.5,
  sidebarWidth: 0,
  arrange: () => undefined,
});
