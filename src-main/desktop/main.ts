import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { type BrowserWindow, Menu, app, protocol } from 'electron';
import type { Launch } from '../../shared/api';
import type { DesktopEvent } from '../../shared/desktop';
import { parseLaunch } from '../service/common/launch';
import { readPageFile } from '../service/common/page-files';
import { dataFolder } from '../service/settings/stored-settings';
import { CHANNELS } from './channels';
import { loginShellVariables } from './login-shell';
import { applicationMenu } from './menu';
import { openWindow } from './window';

// When Electron is given the app as an argument, that comes before our own.
const ownArguments = process.argv
  .slice(1)
  .filter((word) => !process.defaultApp || ![app.getAppPath(), __filename].includes(resolve(word)));
const launch = parseLaunch(ownArguments, process.cwd());
let window: BrowserWindow | undefined;
let enginesAtWork = 0;

function tellPage(event: DesktopEvent): void {
  if (!window || window.isDestroyed()) return;
  const { webContents } = window;
  const send = (): void => webContents.send(CHANNELS.event, event);
  // A page that is still loading does not listen yet.
  if (webContents.isLoading()) webContents.once('did-stop-loading', send);
  else send();
}

function openMore(more: Launch): void {
  if (!window) return void launch.files.push(...more.files);
  // The engine of a closed window may still wait for a hook.
  if (window.isDestroyed()) return showWindow(more);
  tellPage({ kind: 'launch', launch: more });
  if (window.isMinimized()) window.restore();
  window.focus();
}

async function start(): Promise<void> {
  if (process.platform === 'darwin' && !process.env.TERM)
    Object.assign(process.env, await loginShellVariables(process.env));
  protocol.handle('app', (request) => {
    const file = readPageFile(join(__dirname, 'page'), new URL(request.url).pathname);
    return new Response(file && new Uint8Array(file.content), {
      status: file ? 200 : 404,
      headers: file?.headers,
    });
  });
  Menu.setApplicationMenu(applicationMenu((command) => tellPage({ kind: 'menu', command })));
  showWindow(launch);
}

function showWindow(opened: Launch): void {
  enginesAtWork++;
  window = openWindow(opened, () => --enginesAtWork === 0 && app.exit(0));
}

/** Electron refuses a folder that is not there. Where ours cannot be made, it keeps its own. */
function keepBrowserDataIn(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch {
    return;
  }
  app.setPath('userData', folder);
}

keepBrowserDataIn(join(dataFolder(), 'electron'));
protocol.registerSchemesAsPrivileged([
  { scheme: 'app', privileges: { standard: true, secure: true, supportFetchAPI: true } },
]);

if (app.requestSingleInstanceLock(launch)) {
  app.on('second-instance', (_event, _arguments, _folder, theirs) => openMore(theirs as Launch));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    openMore({ files: [path] });
  });
  // The app ends when its engine has finished what it was doing, not when the window goes.
  app.on('window-all-closed', () => undefined);
  app.on('will-quit', (event) => window && event.preventDefault());
  void app.whenReady().then(start);
} else {
  app.quit();
}
