import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { useQueue } from '../queue/store';
import { currentStop, useRepository } from '../repository/store';
import { useReview } from '../review/store';
import { isIdle } from '../run/store';
import { currentSettings } from '../settings/apply-settings';
import { abortRun, continueRun, quitRun, skipPatch } from './actions';
import { showKeptList } from './kept';
import { useMerge } from './merge-state';
import { resolveFile, useConflict } from './store';

const isStopped = (): boolean => isShown('review') && isIdle() && currentStop() !== undefined;
export const atStop = (): boolean =>
  isStopped() && !useReview.getState().overview && currentStop()?.mailId === useQueue.getState().mailId;
const inConflict = (): boolean => atStop() && useMerge.getState().region !== undefined;

export const conflictCommands = inGroup('Conflicts', {
  'next-conflict': {
    title: 'Next conflict',
    keys: 'F8',
    when: inConflict,
    run: () => useMerge.getState().stepConflict?.(1),
  },
  'previous-conflict': {
    title: 'Previous conflict',
    keys: 'Shift+F8',
    when: inConflict,
    run: () => useMerge.getState().stepConflict?.(-1),
  },
  'take-ours': {
    title: "Take the branch's side",
    keys: 'Alt+1',
    when: inConflict,
    run: () => useMerge.getState().take?.('ours'),
  },
  'take-theirs': {
    title: "Take the patch's side",
    keys: 'Alt+2',
    when: inConflict,
    run: () => useMerge.getState().take?.('theirs'),
  },
  'take-both': {
    title: 'Take both sides',
    keys: 'Alt+3',
    when: inConflict,
    run: () => useMerge.getState().take?.('both'),
  },
  resolve: {
    title: 'Mark the file as resolved',
    keys: 'Mod+S',
    when: () => atStop() && !!useConflict.getState().file?.result,
    run: () => resolveFile('result'),
  },
  continue: {
    title: 'Continue',
    keys: 'Mod+Enter',
    when: isStopped,
    run: () => continueRun(currentSettings()),
  },
  skip: {
    title: 'Skip this patch',
    when: () => isStopped() && !currentStop()?.isMerge,
    run: () => skipPatch(currentSettings()),
  },
  abort: { title: 'Abort the run', when: isStopped, run: abortRun },
  quit: { title: 'End the run, and leave everything as it is', when: isStopped, run: quitRun },
  kept: {
    title: 'Bring back kept work…',
    when: () => isIdle() && useRepository.getState().repository !== undefined,
    run: () => showKeptList(true),
  },
});
