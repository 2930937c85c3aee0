import { ask } from '../../platform/service';
import { patchesOf, useQueue } from '../queue/store';
import { useRepository } from '../repository/store';
import { runEngine, useRun } from '../run/store';
import { currentChoice, isTaken, runStates, useReview } from './store';

export function takenIds(): string[] {
  const { version, drafts } = useQueue.getState();
  return patchesOf(version, drafts)
    .map(({ id }) => id)
    .filter((id) => isTaken(id));
}

export function canApply(): boolean {
  const { repository, lost } = useRepository.getState();
  const { forecast } = useReview.getState();
  const isFree = repository !== undefined && !lost && !repository.blocker && !repository.stop;
  const isForeseen = forecast !== undefined && forecast.problem?.kind !== 'cancelled';
  return isFree && !useRun.getState().doing && isForeseen && takenIds().length > 0;
}

export const hasApplied = (): boolean =>
  useQueue.getState().version?.patches.some(({ id }) => runStates()[id]?.kind === 'applied') ?? false;

export async function apply({
  upTo,
  commit = true,
}: { upTo?: string; commit?: boolean } = {}): Promise<void> {
  const choice = currentChoice();
  if (choice && canApply()) await runEngine('Applying', () => ask('apply', { choice, upTo, commit }), commit);
}

export const applyNext = (): Promise<void> => apply({ upTo: takenIds()[0] });
