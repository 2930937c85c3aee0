import { create } from 'zustand';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { ApplySettings } from '../../../shared/choice';
import { useRepository } from '../repository/store';
import { prefer, usePreferences } from './preferences';

/** The options for applying that the user has changed from the repository's. */
export const useChangedSettings = create<Partial<ApplySettings>>(() => ({}));

export function currentSettings(): ApplySettings {
  const defaults = useRepository.getState().repository?.defaults ?? DEFAULT_APPLY_SETTINGS;
  return { ...defaults, signOff: usePreferences.getState().signOff, ...useChangedSettings.getState() };
}

export function changeSettings(change: Partial<ApplySettings>): void {
  useChangedSettings.setState(change);
  if (change.signOff !== undefined) prefer({ signOff: change.signOff });
}

export const resetSettings = (): void => useChangedSettings.setState({}, true);
