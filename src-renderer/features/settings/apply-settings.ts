import { create } from 'zustand';
import { DEFAULT_APPLY_SETTINGS } from '../../../shared/api/settings';
import type { ApplySettings } from '../../../shared/choice';
import { attempt } from '../../common/notices';
import { derived } from '../../platform/derived';
import { paced } from '../../platform/pacing';
import { useRepository } from '../repository/store';
import { prefer, usePreferences } from './preferences';
import { changeProject } from './store';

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

/** Once the repository's config has it, that speaks for it. */
const keepLink = paced(async () => {
  const { link } = useChangedSettings.getState();
  if (link === undefined || !useRepository.getState().repository) return;
  await changeProject({ link });
  const { link: newest, ...others } = useChangedSettings.getState();
  if (newest === link) useChangedSettings.setState(others, true);
});

export function changeSettings(change: Partial<ApplySettings>): void {
  useChangedSettings.setState(change);
  if (change.signOff !== undefined) prefer({ signOff: change.signOff });
  if (change.link !== undefined) void attempt(keepLink);
}

export const resetSettings = (): void => useChangedSettings.setState({}, true);

useRepository.subscribe((now, before) => {
  if (now.repository?.path !== before.repository?.path) resetSettings();
});
