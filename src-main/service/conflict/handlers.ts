import type { conflictRequests } from '../../../shared/api/conflict';
import { abortAm, quitAm, writtenByStop } from '../../engine/am/give-up';
import { applyFittingHunks } from '../../engine/am/partial';
import { Session } from '../../engine/am/session';
import { stoppedSession } from '../../engine/am/stopped';
import { toText } from '../../engine/bytes';
import { readHead } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import { restoreKept } from '../../engine/land/restore';
import { tabWidths } from '../common/diff/tab-width';
import { abortMerge } from '../../engine/merge/merging';
import { forgetMerge, stoppedMerge } from '../../engine/merge/state';
import type { Handlers } from '../common/handlers';
import type { Runs } from '../run/runs';
import type { Workspace } from '../workspace';
import { readConflictFile, resolveFile, saveConflictFile } from './conflict-files';
import { withCurrentStep } from './current-step';
import { keptViews } from './kept-work';

export function conflictHandlers(workspace: Workspace, runs: Runs): Handlers<typeof conflictRequests> {
  const { inTurn } = workspace.turns;
  const { onKept } = workspace;
  const repository = (): Repository => workspace.requireRepository();
  const isMerging = async (): Promise<boolean> =>
    stoppedMerge(repository(), await readHead(repository())) !== undefined;
  return {
    resume: inTurn(({ action, settings }) => runs.resume(action, settings)),
    abort: inTurn(async () => {
      const warn = (line: string): void => workspace.notify({ kind: 'output', text: `${line}\n` });
      await ((await isMerging())
        ? abortMerge(repository(), onKept)
        : abortAm(repository(), { warn, onKept }));
    }),
    quit: inTurn(async () => ((await isMerging()) ? forgetMerge(repository()) : quitAm(repository()))),
    applyFittingHunks: inTurn(async () => {
      const head = await readHead(repository());
      await withCurrentStep(
        repository(),
        stoppedSession(repository()),
        head,
        async (step, { store }) => step && applyFittingHunks(store, head, step, onKept),
      );
    }),
    conflictFile: inTurn(async ({ key }) => ({
      ...(await readConflictFile(repository(), key)),
      tabWidth: tabWidths(repository())(toText(key)),
    })),
    saveConflictFile: inTurn((edit) => saveConflictFile(repository(), edit, onKept)),
    resolveFile: inTurn(({ key, keep }) => resolveFile(repository(), key, keep, onKept)),
    keptWork: inTurn(() => keptViews(repository())),
    restoreKept: inTurn(async ({ name }) => {
      const paths = await restoreKept(repository(), name, onKept, writtenByStop(new Session(repository())));
      return { paths: paths.map(toText) };
    }),
  };
}
