import { addressesIn } from '../../../shared/address';
import { inGroup } from '../../common/command';
import { prompt } from '../../common/questions';
import { started } from '../../common/startup';
import { isShown } from '../../common/tabs';
import { hasMails, hasRows, hasSeries } from '../queue/commands';
import { rowAtCursor } from '../queue/listing';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { fetchLinks, refetchSeries } from './fetching';
import { hasSources, openSourceDialog, sync } from './store';

async function askForLink(): Promise<void> {
  const typed = await prompt({
    title: 'Fetch a thread',
    text: 'From an archive, Patchwork or a forge. You can also paste a link anywhere in the window.',
    action: 'Fetch',
    field: { label: 'Link or Message-ID', value: '' },
  });
  await started;
  if (typed) await fetchLinks(addressesIn(typed).length > 0 ? addressesIn(typed) : [typed.trim()]);
}

async function refetch(versions: boolean): Promise<void> {
  const id = isShown('queue') ? (await rowAtCursor())?.id : useQueue.getState().series?.id;
  if (id) await refetchSeries(id, versions);
}

export const sourcesCommands = {
  ...inGroup('The queue', {
    'fetch-link': { title: 'Fetch a link or a Message-ID…', keys: 'Mod+L', run: askForLink },
    refetch: {
      title: 'Fetch its new mail',
      keys: 'g',
      when: () => hasRows() || hasMails(),
      run: () => refetch(false),
    },
    versions: {
      title: 'Look for other versions',
      when: () => hasRows() || hasSeries(),
      run: () => refetch(true),
    },
    sync: { title: 'Sync the sources', keys: 'G', when: hasSources, run: () => sync() },
    'add-source': {
      title: 'Add a source…',
      when: () => useRepository.getState().repository !== undefined,
      run: () => openSourceDialog({ kind: 'add' }),
    },
  }),
};
