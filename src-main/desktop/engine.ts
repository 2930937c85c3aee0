/** The window's end of the utility process. */
import { join } from 'node:path';
import { type BrowserWindow, type UtilityProcess, app, dialog, utilityProcess } from 'electron';
import type { Launch } from '../../shared/api';
import { CHANNELS } from './channels';

/** `onEnded` is called once the window is closed and the engine has finished its work. */
export function startEngine(window: BrowserWindow, launch: Launch, onEnded: () => void): void {
  const { webContents } = window;
  let worker: UtilityProcess;

  function fork(): void {
    worker = utilityProcess.fork(join(__dirname, 'worker.cjs'), [], { serviceName: 'patchdesk engine' });
    // As a message, since the names of a folder's files are too long for one argument.
    worker.postMessage(launch);
    worker.on('message', (message) => window.isDestroyed() || webContents.send(CHANNELS.service, message));
    worker.on('exit', () => {
      if (window.isDestroyed()) return onEnded();
      offerRestart(
        'The engine of patchdesk has stopped.',
        'Your reviews are saved. If it was applying patches, it will offer to put the repository in order.',
        () => app.exit(1),
        fork,
      );
    });
  }

  function offerRestart(message: string, detail: string, quit: () => void, prepare?: () => void): void {
    const buttons = ['Start it again', 'Quit'];
    if (dialog.showMessageBoxSync(window, { type: 'error', message, detail, buttons }) === 1) return quit();
    prepare?.();
    webContents.reload();
  }

  fork();
  webContents.ipc.on(CHANNELS.service, (_, message: unknown) => worker.postMessage(message));
  webContents.on('render-process-gone', (_, { reason }) => {
    if (window.isDestroyed() || reason === 'clean-exit') return;
    // Electron does not allow a page to be loaded from within this event.
    setImmediate(() =>
      offerRestart('The window of patchdesk has stopped.', 'Your reviews are saved.', () => window.destroy()),
    );
  });
  webContents.on('will-prevent-unload', (event) => {
    const question = {
      message: 'Your latest edits are not saved.',
      detail: 'The window says why. If you leave now, they are lost.',
      buttons: ['Stay', 'Leave without them'],
    };
    if (dialog.showMessageBoxSync(window, { type: 'warning', cancelId: 0, ...question }) === 1)
      event.preventDefault();
  });
  window.on('closed', () => worker.postMessage('close'));

  // At log-off Windows sends no will-quit, and ends the app soon after.
  const leave = (): void => {
    worker.postMessage('end-landings');
    if (!window.isDestroyed()) window.close();
  };
  window.on('query-session-end', (event) => {
    event.preventDefault();
    leave();
  });
  window.on('session-end', leave);
}
