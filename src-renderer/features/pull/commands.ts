import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { canApply } from '../review/applying';
import { canMerge, fetchPull, stepRow, usePull, usePulling } from './store';

const onPull = (): boolean => isShown('review') && useQueue.getState().series?.pullId !== undefined;

export const pullCommands = {
  ...inGroup('Moving', {
    'next-pulled': { title: 'Next commit', keys: 'j', when: onPull, run: () => stepRow(1) },
    'previous-pulled': { title: 'Previous commit', keys: 'k', when: onPull, run: () => stepRow(-1) },
  }),
  ...inGroup('Applying', {
    'fetch-pull': {
      title: 'Fetch the commits',
      when: () =>
        onPull() &&
        useRepository.getState().repository !== undefined &&
        usePull.getState().data?.refusal === undefined,
      run: fetchPull,
    },
    merge: {
      title: 'Merge the commits…',
      keys: 'Mod+Enter',
      when: () => onPull() && canMerge(),
      run: () => usePulling.setState({ dialog: 'pull' }),
    },
    'apply-as-merge': {
      title: 'Apply as a merge…',
      when: () => isShown('review') && canApply(),
      run: () => usePulling.setState({ dialog: 'series' }),
    },
  }),
};
