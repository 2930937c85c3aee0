import { create } from 'zustand';

export type Tab = 'queue' | 'review' | 'export';

export const useTab = create<Tab>(() => 'queue');

export const showTab = (tab: Tab): void => useTab.setState(tab, true);
export const isShown = (tab: Tab): boolean => useTab.getState() === tab;
