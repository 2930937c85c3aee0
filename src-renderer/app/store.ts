import { create } from 'zustand';

interface AppState {
  overlay?: 'palette' | 'shortcuts' | 'about';
  isDragging: boolean;
  /** The browser has lost the server. */
  isDisconnected: boolean;
}

export const useApp = create<AppState>(() => ({ isDragging: false, isDisconnected: false }));
