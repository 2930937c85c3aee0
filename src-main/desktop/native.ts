/** What the page may ask of the operating system. */
import { type BrowserWindow, clipboard, dialog, shell } from 'electron';
import { z } from 'zod';
import { CHANNELS } from './channels';

const pickSchema = z.tuple([z.enum(['mail', 'folder', 'save']), z.string(), z.string().optional()]);
const MAIL_FILTERS = [
  { name: 'Mail and patches', extensions: ['mbox', 'mbx', 'eml', 'patch', 'diff', 'txt', 'gz'] },
  { name: 'All files', extensions: ['*'] },
];

export function offerNativeServices(window: BrowserWindow): void {
  const { ipc } = window.webContents;
  ipc.handle(CHANNELS.pick, async (_, ...args: unknown[]) => {
    const [kind, title, defaultPath] = pickSchema.parse(args);
    if (kind === 'save')
      return [(await dialog.showSaveDialog(window, { title, defaultPath })).filePath].filter(Boolean);
    const { filePaths } = await dialog.showOpenDialog(window, {
      title,
      defaultPath,
      ...(kind === 'mail'
        ? { properties: ['openFile', 'multiSelections'], filters: MAIL_FILTERS }
        : { properties: ['openDirectory', 'createDirectory'] }),
    });
    return filePaths;
  });
  ipc.on(CHANNELS.reveal, (_, path: unknown) => typeof path === 'string' && shell.showItemInFolder(path));
  ipc.on(CHANNELS.copy, (_, text: unknown) => void (typeof text === 'string' && clipboard.writeText(text)));
}
