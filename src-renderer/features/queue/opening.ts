/** The ways in which mail and repositories get into the window. */
import { create } from 'zustand';
import type { Launch } from '../../../shared/api';
import type { MailSource, OpenedMail, QueueEvent } from '../../../shared/api/queue';
import { describeAdded } from '../../../shared/words';
import { announce, attempt, dismissProblems, report } from '../../common/notices';
import { choosePath } from '../../common/questions';
import { started } from '../../common/startup';
import { isShown, showTab } from '../../common/tabs';
import { ask, onServiceEvent, platform, problemOf } from '../../platform/service';
import { lastPart } from '../../ui/format';
import { setRecent, setRepository } from '../repository/queries';
import { chooseBranch } from '../repository/store';
import { saveDrafts } from './drafts';
import { refreshList, showView } from './listing';
import { restorePlace, savePlace } from './place';
import { review } from './showing';
import { rowsOf, useQueue } from './store';

/** Long work on the store, while it lasts. */
export const useWork = create<Extract<QueueEvent, { kind: 'queue-work' }> | undefined>(() => undefined);

onServiceEvent((event) => {
  if (event.kind !== 'queue-work') return;
  // A mailbox that takes this long holds more than one series, and the Queue shows them as they come.
  if (event.doing === 'adding' && !useWork.getState() && isShown('review') && !useQueue.getState().series)
    showTab('queue');
  useWork.setState(event.doing && event, true);
});

export const cancelOpening = (): Promise<void> => ask('cancelOpening');

async function whileOpening(what: string, work: () => Promise<void>): Promise<void> {
  useQueue.setState({ opening: what });
  await saveDrafts.settled();
  await attempt(work);
  useQueue.setState({ opening: undefined });
  await refreshList();
}

export function openRepository(path: string, mayBeNone = false): Promise<void> {
  return whileOpening(lastPart(path), async () => {
    try {
      await savePlace();
      const { repository, recent, problems } = await ask('openRepository', { path });
      problems.forEach(report);
      await restorePlace();
      chooseBranch(undefined);
      setRecent(recent);
      setRepository(repository);
    } catch (error) {
      if (!mayBeNone || problemOf(error).kind !== 'no-repository') throw error;
    }
  });
}

export async function showOpened({ inbox, added, problems, linkedId }: OpenedMail): Promise<void> {
  problems.forEach(report);
  const [series] = inbox.series;
  if (series) {
    // A link to a reply shows what it answers.
    const rows = series.versions.flatMap((version) => rowsOf(version));
    const mailId = rows.find(({ replies }) => replies.includes(linkedId ?? ''))?.id ?? linkedId;
    return review(series, { mailId });
  }
  if (!added) return;
  // One who has begun to work in the list while it filled is left there.
  if (!isShown('queue'))
    showView(added.newSeries + added.updatedSeries === 0 && added.discussions > 0 ? 'discussions' : 'turn');
  showTab('queue');
  announce(describeAdded(added));
}

export async function openMail(sources: MailSource[]): Promise<void> {
  const [first] = sources;
  if (!first) return;
  const name =
    sources.length > 1 ? `${sources.length} files` : lastPart('path' in first ? first.path : first.name);
  let repositoryFolder: string | undefined;
  await whileOpening(name, async () => {
    const opened = await ask('openMail', { sources });
    repositoryFolder = opened.repositoryFolder;
    await showOpened(opened);
  });
  if (repositoryFolder) await openRepository(repositoryFolder);
}

export async function openLaunch({ repository, implied, files }: Launch): Promise<void> {
  if (repository) await openRepository(repository, implied);
  await openMail(files.map((path) => ({ path })));
}

export async function pickMail(): Promise<void> {
  dismissProblems();
  await attempt(() => Promise.all([platform.pickMail(), started]).then(([mail]) => openMail(mail)));
}

export async function pickMailFolder(): Promise<void> {
  const path = await choosePath('folder', 'Open a folder of mail');
  await started;
  if (path) await openMail([{ path }]);
}

export async function pickRepository(): Promise<void> {
  const path = await choosePath('folder', 'Open a repository');
  if (!path) return;
  dismissProblems();
  await started;
  await openRepository(path);
}

export async function trySample(): Promise<void> {
  await started;
  await whileOpening('a sample', async () => {
    await openLaunch(await ask('createSample'));
    showTab('queue');
  });
}
