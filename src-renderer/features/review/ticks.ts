import { changeDraft, changeDrafts } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { currentStop } from '../repository/store';
import { useForecast } from './forecast';
import { runStates, usePlan } from './plan';

/** A tick shows at once, before the forecast that follows from it. */
export const isTaken = (mailId: string): boolean =>
  usePlan.getState().choice?.edits[mailId]?.ticked ?? useForecast.getState().data?.[mailId]?.taken ?? true;

export function useIsTaken(mailId: string): boolean {
  const ticked = usePlan(({ choice }) => choice?.edits[mailId]?.ticked);
  const foreseen = useForecast(({ data }) => data?.[mailId]?.taken);
  return ticked ?? foreseen ?? true;
}

export function toggleTaken(mailId: string): void {
  if (currentStop() || runStates()[mailId]?.kind === 'applied') return;
  changeDraft(mailId, () => ({ ticked: !isTaken(mailId) }));
}

/** Ticking all leaves out what is already there, as at the start. */
export function tickAll(wanted: boolean): void {
  const ids = useQueue.getState().version?.patches.map(({ id }) => id) ?? [];
  changeDrafts(ids, () => ({ ticked: wanted ? undefined : false }));
}
