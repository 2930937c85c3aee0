import { inGroup } from '../../common/command';
import { prefer, usePreferences } from './preferences';

export const settingsCommands = inGroup('General', {
  layout: {
    title: 'Side by side or inline',
    keys: 's',
    run: () => prefer({ sideBySide: !usePreferences.getState().sideBySide }),
  },
});
