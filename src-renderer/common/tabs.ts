import { create } from 'zustand';

export type Tab = 'review' | 'export';

export const useTab = create<Tab>(() => 'review');

export const showTab = (tab: Tab): void => useTab.setState(tab, true);
export const isShown = (tab: Tab): boolean => useTab.getState() === tab;
