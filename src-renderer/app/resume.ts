/** A page that is loaded again, after a crash or by the user, goes on where the last one was. */
import type { Launch } from '../../shared/api';
import { attempt, report } from '../common/notices';
import { useRepository } from '../features/repository/store';
import { save, takeUnansweredSaves } from '../platform/saving';
import { ask } from '../platform/service';
import { windowMemory } from '../platform/window-memory';

const place = windowMemory<{ repository: string }>('place');

export function rememberRepository(): void {
  useRepository.subscribe(({ repository }) => {
    if (repository && repository.path !== place.read()?.repository)
      place.write({ repository: repository.path });
  });
}

/** Makes the saves that the last page left, and gives what to open. */
export async function resume(launch: Launch): Promise<Launch> {
  const last = place.read();
  const saves = takeUnansweredSaves();
  if (saves.length > 0)
    await attempt(async () => {
      if (last) (await ask('openRepository', { path: last.repository })).problems.forEach(report);
      for (const request of saves) await attempt(() => save(request));
    });
  // The files of the launch are in the store by now.
  return last ? { repository: last.repository, files: [] } : launch;
}
