/** The repository's sources, and the dialog that is open for one. */
import { keepPreviousData } from '@tanstack/react-query';
import { create } from 'zustand';
import type { SourceView } from '../../../shared/api/sources';
import { describeAdded } from '../../../shared/words';
import { announce, dismissProblems, report } from '../../common/notices';
import { paced } from '../../platform/pacing';
import { queryClient } from '../../platform/queries';
import { ask, onServiceEvent } from '../../platform/service';
import { watchQuery } from '../../platform/watching';
import { useRepository } from '../repository/store';

type SourceDialog = { kind: 'add' } | { kind: 'source'; name: string };

export const useSourceDialog = create<{ open?: SourceDialog }>(() => ({}));

export const openSourceDialog = (open: SourceDialog | undefined): void => useSourceDialog.setState({ open });

export const closeSourceDialog = (): void => openSourceDialog(undefined);

// Under the queue's key, so that it is read again with the rows: after another window's sync, and as the ages grow.
export const useSources = watchQuery<SourceView[]>([useRepository], () => ({
  queryKey: ['queue', 'sources', useRepository.getState().repository?.revision],
  queryFn: () => ask('sources'),
  placeholderData: keepPreviousData,
}));

const refreshSources = paced(() => queryClient.invalidateQueries({ queryKey: ['queue', 'sources'] }));

onServiceEvent(({ kind }) => kind === 'sources' && void refreshSources());

export const hasSources = (): boolean => (useSources.getState().data?.length ?? 0) > 0;

/** One source shows its problem in its own dialog. */
export async function sync(name?: string): Promise<void> {
  dismissProblems();
  const { added, problems } = await ask('sync', { name });
  const failures = problems.filter(({ kind }) => kind !== 'cancelled');
  if (name === undefined) failures.forEach(report);
  if (problems.length === 0 || added.mails > 0) announce(describeAdded(added));
}
