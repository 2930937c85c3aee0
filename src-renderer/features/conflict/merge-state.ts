/** What the commands know of the result editor, whose code is loaded only when it opens. */
import { create } from 'zustand';
import type { Region, Resolution } from './regions';

interface MergeState {
  count: number;
  index: number;
  /** How many still have their markers. */
  left: number;
  region?: Region;
  take?: (resolution: Resolution) => void;
  stepConflict?: (by: 1 | -1) => void;
}

export const NO_MERGE: MergeState = { count: 0, index: 0, left: 0, region: undefined };
export const useMerge = create<MergeState>(() => NO_MERGE);
