import { existsSync } from 'node:fs';
import type { repositoryRequests } from '../../../shared/api/repository';
import type { Repository } from '../../engine/git/repository';
import type { Handlers } from '../common/handlers';
import { collecting } from '../common/problems';
import { typedPath } from '../common/typed-paths';
import type { Runs } from '../run/runs';
import { rememberRepository } from '../settings/stored-settings';
import type { Workspace } from '../workspace';
import { createSample } from './sample/create';
import { repositoryView } from './view';

export function repositoryHandlers(workspace: Workspace, runs: Runs): Handlers<typeof repositoryRequests> {
  const { inTurn } = workspace.turns;
  const repository = (): Repository => workspace.requireRepository();
  return {
    createSample,
    openRepository: inTurn(async ({ path }) => {
      const problems = await workspace.open(typedPath(process.cwd(), path));
      const recent = collecting(problems, () => rememberRepository(repository().root)) ?? [];
      const view = await repositoryView(workspace, runs, repository());
      return {
        repository: view,
        recent: recent.filter((folder) => existsSync(folder)),
        problems,
      };
    }),
    repository: inTurn(
      async () => (await workspace.reopen()) && repositoryView(workspace, runs, repository()),
    ),
  };
}
