/** How each patch will fare, and a commit on which all would apply. */
import { skipToken } from '@tanstack/react-query';
import { create } from 'zustand';
import type { BaseView, PatchForecast } from '../../../shared/api/review';
import type { Choice } from '../../../shared/choice';
import { lane } from '../../platform/pacing';
import { ask, onServiceEvent } from '../../platform/service';
import { settled, watchQuery } from '../../platform/watching';
import { useRepository } from '../repository/store';
import { changeRepository, isIdle } from '../run/store';
import { useDetail } from './detail';
import { afterFirstDiff } from './first-diff';
import { usePlan } from './plan';

type ForecastByMail = Record<string, PatchForecast>;

/** Only for a forecast that takes a while. */
export const useForecastProgress = create<{ done: number; total: number } | undefined>(() => undefined);
const endProgress = (): void => useForecastProgress.setState(undefined, true);

async function readForecast(choice: Choice, signal: AbortSignal): Promise<ForecastByMail> {
  // What the user is about to read comes first.
  await settled(useDetail);
  await afterFirstDiff();
  signal.throwIfAborted();
  const { patches } = await ask('forecast', choice).finally(endProgress);
  return Object.fromEntries(patches.map((patch) => [patch.id, patch]));
}

const [forecastInTurn, baseInTurn] = [lane(), lane()];

/** While a newer one is on its way, the one before stays on screen, unless it is of another version. */
export const useForecast = watchQuery<ForecastByMail>([usePlan], () => {
  const plan = usePlan.getState();
  const { choice } = plan;
  return {
    queryKey: ['forecast', choice?.versionId, plan],
    queryFn: choice ? ({ signal }) => forecastInTurn(signal, () => readForecast(choice, signal)) : skipToken,
    placeholderData: (before, query) => (query?.queryKey[1] === choice?.versionId ? before : undefined),
  };
});

/** A base is a suggestion: failing to find one is no error. */
export const useBase = watchQuery<BaseView>([usePlan, useForecast], () => {
  const plan = usePlan.getState();
  const { choice } = plan;
  const { repository } = useRepository.getState();
  const { isSuccess, isFetching } = useForecast.getState();
  return {
    queryKey: ['findBase', plan],
    queryFn: choice ? ({ signal }) => baseInTurn(signal, () => ask('findBase', choice)) : skipToken,
    enabled: choice !== undefined && isSuccess && !isFetching && repository !== undefined && !repository.stop,
  };
});

export const cancelForecast = (): Promise<void> => ask('cancelForecast');

export function forecastAgain(): void {
  // A mail that waited for the same plan was cancelled with it.
  if (useDetail.getState().isEnabled) void useDetail.getState().refetch();
  void useForecast.getState().refetch();
}

/** For a partial clone that lacks files. */
export async function fetchForForecast(): Promise<void> {
  const { choice } = usePlan.getState();
  if (!choice) return;
  await changeRepository('Fetching', () => ask('fetchForForecast', choice));
  forecastAgain();
}

onServiceEvent((event) => {
  if (event.kind === 'forecasting' && useForecast.getState().isFetching)
    useForecastProgress.setState(event, true);
});

usePlan.subscribe(() => {
  // The new forecast would wait for the one that is now out of date. An apply may be waiting for that too.
  if (useForecastProgress.getState() && isIdle()) void cancelForecast();
  endProgress();
});
