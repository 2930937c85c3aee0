import { inGroup } from '../../common/command';
import { prefer, usePreferences } from './preferences';
import { showSettings } from './store';

export const settingsCommands = inGroup('General', {
  layout: {
    title: 'Side by side or unified',
    keys: 's',
    run: () => prefer({ sideBySide: !usePreferences.getState().sideBySide }),
  },
  wrap: {
    title: 'Wrap long lines, or not',
    keys: 'w',
    run: () => prefer({ wrapsLines: !usePreferences.getState().wrapsLines }),
  },
  settings: { title: 'Settings…', keys: 'Mod+,', run: () => showSettings() },
});
