import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { useRepository } from '../repository/store';
import { stepCommit, toggleCommit } from './history';
import { canExport, writeExport } from './writing';

const inExport = (): boolean => isShown('export') && useRepository.getState().repository !== undefined;

export const exportCommands = inGroup('Exporting', {
  'next-commit': { title: 'Next commit', keys: 'j', when: inExport, run: () => stepCommit(1) },
  'previous-commit': { title: 'Previous commit', keys: 'k', when: inExport, run: () => stepCommit(-1) },
  'tick-commit': {
    title: 'Tick or untick the commit',
    keys: 'Space',
    when: inExport,
    run: () => toggleCommit(),
  },
  export: {
    title: 'Export the ticked commits',
    keys: 'Mod+Enter',
    when: () => inExport() && canExport(),
    run: writeExport,
  },
});
