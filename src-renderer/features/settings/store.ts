/** The Settings screen, and what it keeps in git's config. */
import { keepPreviousData } from '@tanstack/react-query';
import { create } from 'zustand';
import type { ProjectChange, ProjectSettings } from '../../../shared/api/settings';
import { ask } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { refreshRepository } from '../repository/queries';
import { useRepository } from '../repository/store';

interface SettingsDialogs {
  isOpen: boolean;
  /** Set while the user is asked who they are. */
  onIdentity?: (isKnown: boolean) => void;
}

export const useSettingsDialogs = create<SettingsDialogs>(() => ({ isOpen: false }));

export const showSettings = (isOpen = true): void => useSettingsDialogs.setState({ isOpen });

export const useProject = watchQuery<ProjectSettings>([useRepository], () => {
  const revision = useRepository.getState().repository?.revision;
  return {
    queryKey: ['projectSettings', revision],
    queryFn: () => ask('projectSettings'),
    enabled: revision !== undefined,
    placeholderData: keepPreviousData,
  };
});

export async function changeProject(change: ProjectChange): Promise<void> {
  await ask('saveProjectSettings', change);
  await refreshRepository();
}

/** Gives whether the user has said who they are. */
export const askForIdentity = (): Promise<boolean> =>
  new Promise((resolve) =>
    useSettingsDialogs.setState({
      onIdentity: (isKnown) => {
        useSettingsDialogs.setState({ onIdentity: undefined });
        resolve(isKnown);
      },
    }),
  );

/** Asks only if git does not know. */
export const ensureIdentity = async (): Promise<boolean> =>
  (await ask('identity')).isKnown || askForIdentity();
