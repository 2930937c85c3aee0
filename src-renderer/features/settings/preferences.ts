import { create } from 'zustand';
import { DEFAULT_PREFERENCES, type Preferences } from '../../../shared/api/settings';
import { paced } from '../../platform/pacing';
import { ask } from '../../platform/service';
import { chooseTheme } from '../../ui/theme';

export const usePreferences = create<Preferences>(() => DEFAULT_PREFERENCES);

usePreferences.subscribe(({ theme, fontSize }) => {
  chooseTheme(theme);
  document.documentElement.style.setProperty('--code-size', `${fontSize}px`);
});

const save = paced(() => ask('savePreferences', usePreferences.getState()));

export function prefer(change: Partial<Preferences>): void {
  usePreferences.setState(change);
  // Settings that cannot be read were reported at the start, and are left as they are.
  save().catch(() => undefined);
}
