import { inGroup } from '../../common/command';
import { useRepository } from '../repository/store';
import { isIdle, undo } from './store';

export const runCommands = inGroup('Applying', {
  undo: {
    title: 'Undo the last apply',
    when: () => isIdle() && !!useRepository.getState().repository?.undo,
    run: undo,
  },
});
