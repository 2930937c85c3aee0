/** Build and test: the results for the ticked patches, and the build that is running. */
import { skipToken } from '@tanstack/react-query';
import { create } from 'zustand';
import type { BuildsView } from '../../../shared/api/checks';
import { LONGEST_BUILD_OUTPUT } from '../../../shared/checks';
import { dismissProblems } from '../../common/notices';
import { confirm } from '../../common/questions';
import { ask, onServiceEvent } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { useRepository } from '../repository/store';
import { useForecast } from '../review/forecast';
import { usePlan } from '../review/plan';
import { prefer, usePreferences } from '../settings/preferences';
import { changeProject, useProject } from '../settings/store';

interface BuildState {
  isRunning: boolean;
  /** The tree that is being built, or was last, and what that has printed. */
  key?: string;
  output: string;
}

export const useBuilding = create<BuildState>(() => ({ isRunning: false, output: '' }));

export const useBuilds = watchQuery<BuildsView>([usePlan, useForecast, useRepository], () => {
  const plan = usePlan.getState();
  const { choice } = plan;
  const { isSuccess, isFetching } = useForecast.getState();
  return {
    queryKey: ['builds', plan],
    queryFn: choice ? () => ask('builds', choice) : skipToken,
    enabled:
      choice !== undefined && isSuccess && !isFetching && useRepository.getState().repository !== undefined,
  };
});

async function refreshBuilds(): Promise<void> {
  if (useBuilds.getState().isEnabled) await useBuilds.getState().refetch();
}

onServiceEvent((event) => {
  if (event.kind === 'build-output')
    useBuilding.setState(({ output }) => ({ output: (output + event.text).slice(-LONGEST_BUILD_OUTPUT) }));
  if (event.kind !== 'building') return;
  useBuilding.setState({ key: event.key, output: '' });
  void refreshBuilds();
});

async function knowsTheRisk(command: string): Promise<boolean> {
  if (usePreferences.getState().knowsBuildRisk) return true;
  const agrees = await confirm({
    title: "This runs the patches' code",
    text: 'A patch can change the build and the tests, and they run as you, with your files, your keys and the network. The scratch folder keeps your checkout as it is, but is no sandbox. Read the patches first, or use a command that starts a container.',
    detail: command,
    action: 'Run it',
    destructive: true,
  });
  if (agrees) prefer({ knowsBuildRisk: true });
  return agrees;
}

export async function build(command: string, at: 'each' | 'last', afresh: boolean): Promise<void> {
  const { choice } = usePlan.getState();
  if (!choice || useBuilding.getState().isRunning || !(await knowsTheRisk(command))) return;
  dismissProblems();
  useBuilding.setState({ isRunning: true, key: undefined, output: '' });
  try {
    if (command !== useProject.getState().data?.buildCommand) await changeProject({ buildCommand: command });
    await ask('build', { choice, at, afresh });
  } finally {
    await refreshBuilds();
    useBuilding.setState({ isRunning: false });
  }
}
