import { perform } from '../common/command';
import { attempt, report } from '../common/notices';
import { noteStarted, started } from '../common/startup';
import { isShown, showTab } from '../common/tabs';
import { followStop } from '../features/conflict/store';
import { useListing, usePage } from '../features/queue/listing';
import { openLaunch, openRepository } from '../features/queue/opening';
import { rememberPlaces, restorePlace } from '../features/queue/place';
import { showMail } from '../features/queue/showing';
import { followReading } from '../features/queue/unread';
import { refreshRepository, setRecent } from '../features/repository/queries';
import { useQueue } from '../features/queue/store';
import { useRepository } from '../features/repository/store';
import { readAhead } from '../features/review/read-ahead';
import { useRun } from '../features/run/store';
import { usePreferences } from '../features/settings/preferences';
import { ask, onServiceEvent, platform } from '../platform/service';
import { settled } from '../platform/watching';
import { loadSurfaces, warmUp } from '../ui/diff/opening';
import { COMMANDS } from './commands';
import { listenForMail } from './incoming';
import { listenToKeyboard } from './keyboard';
import { rememberRepository, resume } from './resume';
import { useApp } from './store';

/** A stop is shown as soon as it is there, whoever made it. */
function showStops(): void {
  useRepository.subscribe(({ repository }, { repository: before }) => {
    const mailId = repository?.stop?.mailId;
    document.title = repository ? `${repository.name} – patchdesk` : 'patchdesk';
    if (mailId === undefined || (mailId === before?.stop?.mailId && repository?.path === before.path)) return;
    if (!useRun.getState().doing) useRun.setState({ stoppedBy: undefined });
    showTab('review');
    if (mailId) void showMail(mailId);
  });
}

function noticeChanges(): void {
  const refresh = (): void => void (useRun.getState().doing ?? refreshRepository());
  onServiceEvent(({ kind }) => kind === 'changed' && refresh());
  // Edits to the work tree are too many to watch, and are made in another window.
  addEventListener('focus', refresh);
}

export async function start(): Promise<void> {
  readAhead();
  followStop();
  showStops();
  rememberRepository();
  rememberPlaces();
  followReading();
  noticeChanges();
  listenToKeyboard();
  listenForMail();
  platform.onDisconnect(() => useApp.setState({ isDisconnected: true }));
  platform.onEvent((event) => {
    if (event.kind === 'menu') return perform(COMMANDS[event.command]);
    void started.then(() => openLaunch(event.launch));
  });

  const files = await attempt(async () => {
    const { launch: given, recent, preferences, problems } = await ask('start');
    usePreferences.setState(preferences);
    setRecent(recent);
    problems.forEach(report);
    if (given.files.length > 0) void loadSurfaces();
    const launch = await resume(given);
    if (launch.repository) await openRepository(launch.repository, launch.implied);
    if (!useRepository.getState().repository) {
      await restorePlace();
      // Mail that waits for a repository is not moved into one unasked.
      const [last] = recent;
      const isEmptyHanded = launch.files.length === 0 && (await ask('queueCounts')).mails === 0;
      if (last && isEmptyHanded && (launch.implied || !launch.repository)) await openRepository(last, true);
    }
    return launch.files;
  });
  useListing.setState({ isReady: true });
  await openLaunch({ files: files ?? [] });
  noteStarted();
  if (isShown('queue')) {
    await settled(usePage);
    await new Promise((resolve) => requestIdleCallback(resolve, { timeout: 300 }));
  }
  await warmUp();
  // What fails here is reported when it is needed.
  if (!useQueue.getState().series && !useQueue.getState().opening) await ask('warmUp').catch(() => undefined);
}
