import type { Launch, requests } from '../../shared/api';
import { checksHandlers } from './checks/handlers';
import type { Handlers } from './common/handlers';
import { conflictHandlers } from './conflict/handlers';
import { exportHandlers } from './export/handlers';
import { outboxHandlers } from './outbox/handlers';
import { pastHandlers } from './past/handlers';
import { pullHandlers } from './pull/handlers';
import { queueHandlers } from './queue/handlers';
import { repositoryHandlers } from './repository/handlers';
import { reviewHandlers } from './review/handlers';
import { SeriesPlans } from './review/series-plan';
import { runHandlers } from './run/handlers';
import { Runs } from './run/runs';
import { settingsHandlers } from './settings/handlers';
import { signaturesHandlers } from './signatures/handlers';
import { sourcesHandlers } from './sources/handlers';
import { Workspace } from './workspace';

export function createHandlers(workspace: Workspace, launch: Launch): Handlers<typeof requests> {
  const plans = new SeriesPlans(workspace);
  const runs = new Runs(workspace, plans);
  return {
    ...settingsHandlers(workspace, launch),
    ...repositoryHandlers(workspace, runs),
    ...queueHandlers(workspace),
    ...sourcesHandlers(workspace),
    ...signaturesHandlers(workspace),
    ...reviewHandlers(workspace, plans),
    ...pastHandlers(workspace),
    ...checksHandlers(workspace, plans),
    ...runHandlers(workspace, runs),
    ...pullHandlers(workspace, plans, runs),
    ...conflictHandlers(workspace, runs),
    ...exportHandlers(workspace),
    ...outboxHandlers(workspace, plans),
  };
}
