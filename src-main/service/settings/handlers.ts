import { existsSync } from 'node:fs';
import type { Launch } from '../../../shared/api';
import type { settingsRequests } from '../../../shared/api/settings';
import type { ProblemView } from '../../../shared/problem';
import type { Handlers } from '../common/handlers';
import { collecting, problemView } from '../common/problems';
import type { Workspace } from '../workspace';
import { aboutView } from './about';
import { identityView, saveIdentity } from './identity';
import { projectSettings, saveProjectSettings } from './project';
import { DEFAULT_SETTINGS, readSettings, savePreferences } from './stored-settings';

export function settingsHandlers(workspace: Workspace, launch: Launch): Handlers<typeof settingsRequests> {
  const { inTurn } = workspace.turns;
  return {
    start: async () => {
      const problems: ProblemView[] = [];
      const { recent, preferences } = collecting(problems, readSettings) ?? DEFAULT_SETTINGS;
      const reading = workspace.surroundings().then(
        ({ config }) => config,
        (error: unknown) => void problems.push(problemView(error)),
      );
      problems.push(...(await workspace.queue.start(reading)));
      workspace.courier.start();
      return { launch, recent: recent.filter((path) => existsSync(path)), preferences, problems };
    },
    about: () => aboutView(workspace),
    savePreferences,
    identity: async () => identityView(await workspace.surroundings()),
    saveIdentity: inTurn(async (identity) => {
      await saveIdentity(await workspace.surroundings(), identity);
      await workspace.reopen();
    }),
    projectSettings: () => projectSettings(workspace.requireRepository()),
    saveProjectSettings: inTurn(async (change) => {
      await saveProjectSettings(workspace.requireRepository(), change);
      await workspace.reopen();
    }),
  };
}
