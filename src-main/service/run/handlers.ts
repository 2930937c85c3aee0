import type { runRequests } from '../../../shared/api/run';
import type { Repository } from '../../engine/git/repository';
import { recoverLanding } from '../../engine/land/land';
import { undoApply } from '../../engine/land/undo';
import type { Handlers } from '../common/handlers';
import type { Workspace } from '../workspace';
import type { Runs } from './runs';

export function runHandlers(workspace: Workspace, runs: Runs): Handlers<typeof runRequests> {
  const { inTurn } = workspace.turns;
  const repository = (): Repository => workspace.requireRepository();
  return {
    apply: inTurn(({ choice, upTo, commit }) => runs.apply(choice, upTo, commit)),
    cancel: () => runs.cancel(),
    undo: inTurn(() => undoApply(repository(), workspace.onKept)),
    recover: inTurn(async () => ({ said: await recoverLanding(repository(), workspace.onKept) })),
  };
}
