import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { DesktopBridge, DesktopEvent } from '../../shared/desktop';
import { CHANNELS } from './channels';

const bridge: DesktopBridge = {
  send: (message) => ipcRenderer.send(CHANNELS.service, message),
  onMessage: (listener) => void ipcRenderer.on(CHANNELS.service, (_, json: string) => listener(json)),
  onEvent: (listener) => void ipcRenderer.on(CHANNELS.event, (_, event: DesktopEvent) => listener(event)),
  // Before Electron 29 there was no webUtils, and a file carried its own path.
  pathOf: (file) =>
    (webUtils as typeof webUtils | undefined)?.getPathForFile(file) ?? (file as { path?: string }).path ?? '',
  pick: (kind, title, defaultPath) =>
    ipcRenderer.invoke(CHANNELS.pick, kind, title, defaultPath) as Promise<string[]>,
  reveal: (path) => ipcRenderer.send(CHANNELS.reveal, path),
  openLink: (link) => ipcRenderer.send(CHANNELS.openLink, link),
  copy: (text) => ipcRenderer.send(CHANNELS.copy, text),
};

contextBridge.exposeInMainWorld('desktop', bridge);
