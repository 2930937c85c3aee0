import type { checksRequests } from '../../../shared/api/checks';
import { buildOutput, forgetFindings } from '../../engine/store/results';
import type { Handlers } from '../common/handlers';
import type { SeriesPlans } from '../review/series-plan';
import type { Workspace } from '../workspace';

export function checksHandlers(workspace: Workspace, plans: SeriesPlans): Handlers<typeof checksRequests> {
  const { queue, checking, building } = workspace;
  return {
    checks: ({ versionId }) => checking.ofVersion(versionId),
    checkAgain: ({ mailId }) => forgetFindings(queue.store, mailId),
    builds: (choice) => building.results(plans, choice),
    buildOutput: ({ key }) => buildOutput(queue.store, key),
    build: ({ choice, at, afresh }) => building.build(plans, choice, at, afresh),
    cancelBuild: () => building.stop(),
  };
}
