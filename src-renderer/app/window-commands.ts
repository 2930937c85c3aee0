import { inGroup } from '../common/command';
import { showTab } from '../common/tabs';
import { useApp } from './store';

export const windowCommands = inGroup('General', {
  'show-queue': { title: 'Go to the Queue', keys: 'Mod+1', run: () => showTab('queue') },
  'show-review': { title: 'Go to Review', keys: 'Mod+2', run: () => showTab('review') },
  'show-export': { title: 'Go to Export', keys: 'Mod+3', run: () => showTab('export') },
  palette: { title: 'Commands', keys: 'Mod+K', run: () => useApp.setState({ overlay: 'palette' }) },
  shortcuts: { title: 'Keyboard shortcuts', keys: '?', run: () => useApp.setState({ overlay: 'shortcuts' }) },
  about: { title: 'About patchdesk', run: () => useApp.setState({ overlay: 'about' }) },
});
