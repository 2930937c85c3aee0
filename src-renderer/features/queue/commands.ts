import { inGroup } from '../../common/command';
import { isShown } from '../../common/tabs';
import { currentStop } from '../repository/store';
import { isIdle } from '../run/store';
import { pickMail, pickMailFolder, pickRepository, trySample } from './opening';
import { removeSeries, toggleArchived, useQueue } from './store';

export const hasSeries = (): boolean => isShown('review') && useQueue.getState().series !== undefined;

export const queueCommands = {
  ...inGroup('General', {
    'open-mail': { title: 'Open mail…', keys: 'Mod+O', run: pickMail },
    'open-folder': { title: 'Open a folder of mail…', run: pickMailFolder },
    'open-repository': { title: 'Open repository…', keys: 'Mod+Shift+O', when: isIdle, run: pickRepository },
    sample: { title: 'Try a sample', when: isIdle, run: trySample },
  }),
  ...inGroup('Deciding', {
    archive: {
      title: 'Archive the series',
      when: () => hasSeries() && !useQueue.getState().series?.archived,
      run: toggleArchived,
    },
    unarchive: {
      title: 'Take the series out of the archive',
      when: () => hasSeries() && !!useQueue.getState().series?.archived,
      run: toggleArchived,
    },
    remove: { title: 'Remove the series…', when: () => hasSeries() && !currentStop(), run: removeSeries },
  }),
};
