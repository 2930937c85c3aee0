/** What the page may ask of the operating system. */
import { homedir } from 'node:os';
import { dirname, resolve } from 'node:path';
import { type BrowserWindow, clipboard, dialog, shell } from 'electron';
import { z } from 'zod';
import { isLink } from '../../shared/address';
import { CHANNELS } from './channels';

const pickSchema = z.tuple([z.enum(['mail', 'folder', 'save']), z.string(), z.string().optional()]);
const MAIL_FILTERS = [
  { name: 'Mail and patches', extensions: ['mbox', 'mbx', 'eml', 'patch', 'diff', 'txt', 'gz', 'bundle'] },
  { name: 'All files', extensions: ['*'] },
];

async function pick(
  window: BrowserWindow,
  kind: z.infer<typeof pickSchema>[0],
  options: { title: string; defaultPath?: string },
): Promise<string[]> {
  if (kind === 'save') return [(await dialog.showSaveDialog(window, options)).filePath].filter(Boolean);
  const { filePaths } = await dialog.showOpenDialog(window, {
    ...options,
    ...(kind === 'mail'
      ? { properties: ['openFile', 'multiSelections'], filters: MAIL_FILTERS }
      : { properties: ['openDirectory', 'createDirectory'] }),
  });
  return filePaths;
}

export function offerNativeServices(window: BrowserWindow): void {
  const { ipc } = window.webContents;
  // Since Electron 43 a dialog starts in Downloads, and the system no longer remembers where it was.
  const lastFolders = new Map<string, string>();
  ipc.handle(CHANNELS.pick, async (_, ...args: unknown[]) => {
    const [kind, title, suggestion = ''] = pickSchema.parse(args);
    const folder = lastFolders.get(title) ?? (kind === 'folder' ? homedir() : '');
    const defaultPath = (folder ? resolve(folder, suggestion) : suggestion) || undefined;
    const paths = await pick(window, kind, { title, defaultPath });
    if (paths[0]) lastFolders.set(title, dirname(paths[0]));
    return paths;
  });
  ipc.on(CHANNELS.reveal, (_, path: unknown) => typeof path === 'string' && shell.showItemInFolder(path));
  // Another scheme could start a program.
  ipc.on(CHANNELS.openLink, (_, link: unknown) => {
    if (typeof link === 'string' && isLink(link)) shell.openExternal(link).catch(() => undefined);
  });
  ipc.on(CHANNELS.copy, (_, text: unknown) => void (typeof text === 'string' && clipboard.writeText(text)));
}
