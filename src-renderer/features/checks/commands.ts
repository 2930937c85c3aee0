import { inGroup } from '../../common/command';
import { hasSeries } from '../queue/commands';
import { useRepository } from '../repository/store';
import { showOverview } from '../review/overview';

export const checksCommands = inGroup('Deciding', {
  build: {
    title: 'Build and test…',
    keys: 'b',
    when: () => hasSeries() && useRepository.getState().repository !== undefined,
    run: () => showOverview('build'),
  },
});
