import { type BrowserWindow, Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuCommand } from '../../shared/desktop';

export function applicationMenu(send: (command: MenuCommand) => void): Menu {
  // The page handles the keys itself, as it must in a browser, so the menu only shows them.
  const item = (label: string, command: MenuCommand, accelerator?: string): MenuItemConstructorOptions => ({
    label,
    accelerator,
    registerAccelerator: false,
    // macOS registers them all the same, and passes on those that the page left to a comment or a dialog.
    click: (_item, _window, { triggeredByAccelerator }) => triggeredByAccelerator || send(command),
  });
  const separator = { type: 'separator' } as const;
  const isMac = process.platform === 'darwin';
  return Menu.buildFromTemplate([
    ...(isMac ? [{ role: 'appMenu' } as const] : []),
    {
      label: '&File',
      submenu: [
        item('Open Mail…', 'open-mail', 'CmdOrCtrl+O'),
        item('Open a Folder of Mail…', 'open-folder'),
        item('Fetch a Link…', 'fetch-link', 'CmdOrCtrl+L'),
        item('Open Repository…', 'open-repository', 'CmdOrCtrl+Shift+O'),
        separator,
        item('Try a Sample', 'sample'),
        item('Settings…', 'settings', 'CmdOrCtrl+,'),
        separator,
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&Series',
      submenu: [
        item('Apply', 'apply', 'CmdOrCtrl+Enter'),
        item('Undo the Last Apply', 'undo'),
        separator,
        item('Find in the Series…', 'find', 'CmdOrCtrl+Shift+F'),
      ],
    },
    {
      label: '&View',
      submenu: [
        item('Queue', 'show-queue', 'CmdOrCtrl+1'),
        item('Review', 'show-review', 'CmdOrCtrl+2'),
        item('Export', 'show-export', 'CmdOrCtrl+3'),
        item('Commands…', 'palette', 'CmdOrCtrl+K'),
        separator,
        { role: 'resetZoom' },
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'togglefullscreen' },
      ],
    },
    { role: 'windowMenu' },
    { role: 'help', submenu: [item('Keyboard Shortcuts', 'shortcuts'), item('About patchdesk', 'about')] },
  ]);
}

/** Electron shows no menu of its own on a right click. */
export function offerContextMenu(window: BrowserWindow): void {
  window.webContents.on('context-menu', (_, { isEditable, selectionText, editFlags }) => {
    if (!isEditable && selectionText === '') return;
    Menu.buildFromTemplate([
      { role: 'cut', visible: isEditable, enabled: editFlags.canCut },
      { role: 'copy', enabled: editFlags.canCopy },
      { role: 'paste', visible: isEditable, enabled: editFlags.canPaste },
    ]).popup({ window });
  });
}
