import { useRef, useState } from 'react';
import type { ProblemView } from '../../../shared/problem';
import { problemOf } from '../../platform/service';

/** For a dialog's buttons: one press at a time, and the problem stays beside what was typed. */
export function useWork(): {
  isBusy: boolean;
  problem?: ProblemView;
  run: (work: () => Promise<unknown>) => void;
} {
  const [state, setState] = useState<{ isBusy: boolean; problem?: ProblemView }>({ isBusy: false });
  const isRunning = useRef(false);
  const run = (work: () => Promise<unknown>): void => {
    if (isRunning.current) return;
    isRunning.current = true;
    setState({ isBusy: true });
    void work()
      .then(() => undefined, problemOf)
      .then((problem) => {
        isRunning.current = false;
        setState({ isBusy: false, problem });
      });
  };
  return { ...state, run };
}
