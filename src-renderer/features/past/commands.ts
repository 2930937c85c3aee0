import { inGroup } from '../../common/command';
import { hasSeries } from '../queue/commands';
import { showOverview } from '../review/overview';
import { usePast } from './store';

export const pastCommands = inGroup('Moving', {
  since: {
    title: 'Since I last reviewed',
    keys: 'V',
    when: () => hasSeries() && usePast.getState().data?.reviewedVersion !== undefined,
    run: () => showOverview('since'),
  },
  earlier: {
    title: 'Comments on earlier versions',
    keys: 'C',
    when: () => hasSeries() && Boolean(usePast.getState().data?.comments.length),
    run: () => showOverview('earlier'),
  },
  discussion: { title: 'Discussion', keys: 'D', when: hasSeries, run: () => showOverview('discussion') },
});
