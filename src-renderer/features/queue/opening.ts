/** The ways in which mail and repositories get into the window. */
import type { Launch } from '../../../shared/api';
import type { MailSource } from '../../../shared/api/queue';
import { attempt, dismissProblems, report } from '../../common/notices';
import { choosePath } from '../../common/questions';
import { ask, onServiceEvent, platform, problemOf } from '../../platform/service';
import { lastPart } from '../../ui/format';
import { setRecent, setRepository } from '../repository/queries';
import { chooseBranch } from '../repository/store';
import { saveDrafts } from './drafts';
import { showQueue, useQueue } from './store';

onServiceEvent((event) => {
  if (event.kind !== 'reading') return;
  useQueue.setState(({ reading }) => ({
    reading: { fraction: event.fraction, preview: event.preview ?? reading?.preview },
  }));
});

export const cancelOpening = (): Promise<void> => ask('cancelOpening');

async function whileOpening(what: string, work: () => Promise<void>): Promise<void> {
  useQueue.setState({ opening: what });
  await saveDrafts.settled();
  await attempt(work);
  useQueue.setState({ opening: undefined, reading: undefined });
}

export function openRepository(path: string, mayBeNone = false): Promise<void> {
  return whileOpening(lastPart(path), async () => {
    try {
      const { repository, recent, inbox, problems } = await ask('openRepository', { path });
      problems.forEach(report);
      // Each repository has drafts of its own.
      useQueue.setState({ drafts: {} });
      await showQueue(inbox);
      chooseBranch(undefined);
      setRecent(recent);
      setRepository(repository);
    } catch (error) {
      if (!mayBeNone || problemOf(error).kind !== 'no-repository') throw error;
    }
  });
}

export async function openMail(sources: MailSource[]): Promise<void> {
  const [first] = sources;
  if (!first) return;
  const name =
    sources.length > 1 ? `${sources.length} files` : lastPart('path' in first ? first.path : first.name);
  let repositoryFolder: string | undefined;
  await whileOpening(name, async () => {
    const { inbox, problems, ...opened } = await ask('openMail', { sources });
    problems.forEach(report);
    repositoryFolder = opened.repositoryFolder;
    await showQueue(inbox, opened);
  });
  if (repositoryFolder) await openRepository(repositoryFolder);
}

export async function openLaunch({ repository, implied, files }: Launch): Promise<void> {
  if (repository) await openRepository(repository, implied);
  await openMail(files.map((path) => ({ path })));
}

export async function pickMail(): Promise<void> {
  dismissProblems();
  await attempt(async () => openMail(await platform.pickMail()));
}

export async function pickMailFolder(): Promise<void> {
  const path = await choosePath('folder', 'Open a folder of mail');
  if (path) await openMail([{ path }]);
}

export async function pickRepository(): Promise<void> {
  const path = await choosePath('folder', 'Open a repository');
  if (!path) return;
  dismissProblems();
  await openRepository(path);
}

export const trySample = (): Promise<void> =>
  whileOpening('a sample', async () => openLaunch(await ask('createSample')));
