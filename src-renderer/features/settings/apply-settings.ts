import { create } from 'zustand';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { ApplySettings } from '../../../shared/choice';
import { derived } from '../../platform/derived';
import { useRepository } from '../repository/store';
import { prefer, usePreferences } from './preferences';

/** The options for applying that the user has changed from the repository's. */
const useChangedSettings = create<Partial<ApplySettings>>(() => ({}));

export const useApplySettings = derived<ApplySettings>(
  [useRepository, usePreferences, useChangedSettings],
  () => ({
    ...(useRepository.getState().repository?.defaults ?? DEFAULT_APPLY_SETTINGS),
    signOff: usePreferences.getState().signOff,
    ...useChangedSettings.getState(),
  }),
);

export const currentSettings = (): ApplySettings => useApplySettings.getState();

export function changeSettings(change: Partial<ApplySettings>): void {
  useChangedSettings.setState(change);
  if (change.signOff !== undefined) prefer({ signOff: change.signOff });
}

export const resetSettings = (): void => useChangedSettings.setState({}, true);

useRepository.subscribe((now, before) => {
  if (now.repository?.path !== before.repository?.path) resetSettings();
});
