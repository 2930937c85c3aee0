// Runs in Electron's main process under `npm run dev`. The page may not navigate, so it cannot reload itself.
import { watchFile } from 'node:fs';
import { join } from 'node:path';
import { BrowserWindow, app } from 'electron';

const POLL_MILLISECONDS = 300;

watchFile(
  join(app.getAppPath(), 'dist', 'page', 'dev-stamp.js'),
  { interval: POLL_MILLISECONDS },
  (stamp) => {
    // It is missing while a build is being written.
    if (stamp.size > 0) for (const window of BrowserWindow.getAllWindows()) window.webContents.reload();
  },
);
