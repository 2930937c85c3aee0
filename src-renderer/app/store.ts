import { create } from 'zustand';

export type Tab = 'review' | 'export';

interface AppState {
  tab: Tab;
  overlay?: 'palette' | 'shortcuts';
  isDragging: boolean;
  /** The browser has lost the server. */
  isDisconnected: boolean;
}

export const useApp = create<AppState>(() => ({ tab: 'review', isDragging: false, isDisconnected: false }));
