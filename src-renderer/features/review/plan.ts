/** What the forecast, the diffs and Apply rest on. */
import { replaceEqualDeep } from '@tanstack/react-query';
import type { VersionView } from '../../../shared/api/queue';
import type { RunState } from '../../../shared/api/run';
import type { Choice, Edits } from '../../../shared/choice';
import { derived } from '../../platform/derived';
import { useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { currentSettings, useApplySettings } from '../settings/apply-settings';

const NO_RUN: Record<string, RunState> = {};

/** What has been applied counts only on the branch where it was. */
export const runStates = ({ repository, target } = useRepository.getState()): Record<string, RunState> =>
  repository && !target ? repository.run : NO_RUN;

function currentChoice(): Choice | undefined {
  const { version, drafts } = useQueue.getState();
  if (!version) return undefined;
  const run = runStates();
  const edits: Record<string, Edits> = {};
  for (const { id } of version.patches) {
    // Comments and marks change no commit, so they must not cause a new plan.
    const own = {
      ...drafts[id],
      comments: undefined,
      settled: undefined,
      reviewed: undefined,
      reply: undefined,
      thanks: undefined,
    };
    if (run[id]?.kind === 'applied') own.ticked = false;
    if (Object.values(own).some((value) => value !== undefined)) edits[id] = own;
  }
  return {
    versionId: version.id,
    edits,
    settings: currentSettings(),
    target: useRepository.getState().target,
  };
}

/** Part of the key of each query that reads the service's plan. */
export interface PlanInputs {
  choice?: Choice;
  /** Changes when more mail arrives for the series. */
  version?: VersionView;
  revision?: string;
}

export const usePlan = derived<PlanInputs>([useQueue, useRepository, useApplySettings], (before) =>
  replaceEqualDeep(before, {
    choice: currentChoice(),
    version: useQueue.getState().version,
    revision: useRepository.getState().repository?.revision,
  }),
);
