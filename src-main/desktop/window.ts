import { join } from 'node:path';
import { BrowserWindow, nativeTheme } from 'electron';
import type { Launch } from '../../shared/api';
import { startEngine } from './engine';
import { offerContextMenu } from './menu';
import { offerNativeServices } from './native';

export const PAGE_ORIGIN = 'app://patchdesk';

/** `onEnded` is called once the window is closed and its service has finished its work. */
export function openWindow(launch: Launch, onEnded: () => void): BrowserWindow {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 900,
    minHeight: 600,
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
  // Chromium would fetch their dictionaries, even with nothing to check.
  webContents.session.setSpellCheckerLanguages([]);
  offerNativeServices(window);
  offerContextMenu(window);
  startEngine(window, launch, onEnded);
  void window.loadURL(`${PAGE_ORIGIN}/`);
  return window;
}
