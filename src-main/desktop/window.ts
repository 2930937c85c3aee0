import { join } from 'node:path';
import { BrowserWindow, type UtilityProcess, app, dialog, nativeTheme, utilityProcess } from 'electron';
import type { Launch } from '../../shared/api';
import { CHANNELS } from './channels';
import { offerNativeServices } from './native';

export const PAGE_ORIGIN = 'app://patchdesk';

/** `onEnded` is called once the window is closed and its service has finished its work. */
export function openWindow(launch: Launch, onEnded: () => void): BrowserWindow {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1000,
    minHeight: 640,
    title: 'patchdesk',
    icon: join(__dirname, 'page', 'icon.png'),
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#17181c' : '#ffffff',
    webPreferences: {
      preload: join(__dirname, 'preload.cjs'),
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
    },
  });
  const { webContents } = window;
  webContents.on('will-navigate', (event) => event.preventDefault());
  webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  webContents.session.setPermissionRequestHandler((_, __, allow) => allow(false));
  webContents.session.setPermissionCheckHandler(() => false);
  offerNativeServices(window);

  let worker: UtilityProcess;
  const startWorker = (): void => {
    worker = utilityProcess.fork(join(__dirname, 'worker.cjs'), [JSON.stringify(launch)], {
      serviceName: 'patchdesk engine',
    });
    worker.on('message', (message) => window.isDestroyed() || webContents.send(CHANNELS.service, message));
    worker.on('exit', () => {
      if (window.isDestroyed()) return onEnded();
      const choice = dialog.showMessageBoxSync(window, {
        type: 'error',
        message: 'The engine of patchdesk has stopped.',
        detail:
          'Your reviews are saved. If it was applying patches, it will offer to put the repository in order.',
        buttons: ['Start it again', 'Quit'],
      });
      if (choice === 1) return app.exit(1);
      startWorker();
      webContents.reload();
    });
  };
  startWorker();
  webContents.ipc.on(CHANNELS.service, (_, message: unknown) => worker.postMessage(message));
  window.on('closed', () => worker.postMessage('close'));
  void window.loadURL(`${PAGE_ORIGIN}/`);
  return window;
}
