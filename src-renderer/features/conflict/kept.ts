/** Work that patchdesk has kept from being overwritten. */
import { create } from 'zustand';
import { someOf } from '../../../shared/words';
import { announce } from '../../common/notices';
import { ask, onServiceEvent } from '../../platform/service';
import { useRepository } from '../repository/store';
import { changeRepository } from '../run/store';
import { saveNow } from './store';

interface KeptState {
  /** What has just been kept, until it is brought back or put aside. */
  latest?: { name: string; paths: string[] };
  /** The work that needs no offering at its stop any more. */
  settled?: string;
  isListShown: boolean;
}

export const useKept = create<KeptState>(() => ({ isListShown: false }));

onServiceEvent((event) => event.kind === 'kept' && useKept.setState({ latest: event }));

useRepository.subscribe(({ repository }, { repository: before }) => {
  if (before && repository?.path !== before.path) useKept.setState({ latest: undefined });
});

export const showKeptList = (isListShown: boolean): void => useKept.setState({ isListShown });

export const putAside = (name: string): void => useKept.setState({ latest: undefined, settled: name });

export async function bringBack(name: string): Promise<void> {
  showKeptList(false);
  if (!(await saveNow())) return;
  const restored = await changeRepository('Bringing your work back', () => ask('restoreKept', { name }));
  if (!restored) return;
  // What it has replaced may have been kept meanwhile, and stays on offer.
  useKept.setState(({ latest }) => ({ latest: latest?.name === name ? undefined : latest, settled: name }));
  announce(`Brought back ${someOf(restored.paths)}. Nothing was staged.`);
}
