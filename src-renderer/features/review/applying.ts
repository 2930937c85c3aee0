import { ask } from '../../platform/service';
import { saveFixup } from '../fixup/store';
import { patchesOf, useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { runEngine, useRun } from '../run/store';
import { useForecast } from './forecast';
import { runStates, usePlan } from './plan';
import { isTaken } from './ticks';

export function takenIds(): string[] {
  const { version, drafts } = useQueue.getState();
  return patchesOf(version, drafts)
    .map(({ id }) => id)
    .filter((id) => isTaken(id));
}

export function canApply(): boolean {
  const { repository, lost } = useRepository.getState();
  const { data, error } = useForecast.getState();
  const isFree = repository !== undefined && !lost && !repository.blocker && !repository.stop;
  const isForeseen = error ? error.kind !== 'cancelled' : data !== undefined;
  return isFree && !useRun.getState().doing && isForeseen && takenIds().length > 0;
}

export const hasApplied = (): boolean =>
  useQueue.getState().version?.patches.some(({ id }) => runStates()[id]?.kind === 'applied') ?? false;

export async function apply({
  upTo,
  commit = true,
}: { upTo?: string; commit?: boolean } = {}): Promise<void> {
  if (!(await saveFixup())) return;
  const { choice } = usePlan.getState();
  if (choice && canApply()) await runEngine('Applying', () => ask('apply', { choice, upTo, commit }), commit);
}

export const applyNext = (): Promise<void> => apply({ upTo: takenIds()[0] });
