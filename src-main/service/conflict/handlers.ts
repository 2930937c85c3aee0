import type { conflictRequests } from '../../../shared/api/conflict';
import { abortAm, quitAm, stoppedSession } from '../../engine/am/actions';
import { applyFittingHunks } from '../../engine/am/partial';
import { readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import type { Handlers } from '../common/handlers';
import type { Runs } from '../run/runs';
import type { Workspace } from '../workspace';
import { includeLateEdits, readConflictFile, resolveFile, saveConflictFile } from './conflict-files';
import { withCurrentStep } from './current-step';

export function conflictHandlers(workspace: Workspace, runs: Runs): Handlers<typeof conflictRequests> {
  const { inTurn } = workspace.turns;
  const repository = (): Repository => workspace.requireRepository();
  return {
    resume: inTurn(async ({ action, settings }) => {
      if (action === 'skip') await includeLateEdits(repository());
      return runs.resume(action, settings);
    }),
    abort: inTurn(async () => {
      await includeLateEdits(repository());
      await abortAm(repository(), {
        warn: (line) => workspace.notify({ kind: 'output', text: `${line}\n` }),
      });
    }),
    quit: inTurn(() => quitAm(repository())),
    applyFittingHunks: inTurn(async () => {
      const head = await readHead(repository());
      await withCurrentStep(
        repository(),
        stoppedSession(repository()),
        head,
        async (step, planner) => step && applyFittingHunks(repository(), planner, head, step),
      );
    }),
    conflictFile: inTurn(({ key }) => readConflictFile(repository(), key)),
    saveConflictFile: inTurn(({ key, text, version }) => saveConflictFile(repository(), key, text, version)),
    resolveFile: inTurn(({ key, keep }) => resolveFile(repository(), key, keep)),
  };
}
