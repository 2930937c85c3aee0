import { execFile, spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Launch } from '../../shared/api';
import { parseLaunchArguments } from './launch-flags';
import { serveUntilStopped } from './serve';
import { printError } from './terminal';

const DOWNLOAD_MILLISECONDS = 10 * 60 * 1000;
const QUIET_MILLISECONDS = 5000;
// An Electron that ends this soon, and badly, never showed a window.
const START_MILLISECONDS = 10_000;

export async function run(args: string[]): Promise<number> {
  const launch = parseLaunchArguments(args, 'patchdesk [--repo <folder>] [<file>...]');
  const hasDisplay =
    process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
  const electron = hasDisplay ? await findElectron() : undefined;
  const outcome = electron
    ? await runElectron(electron, launch)
    : hasDisplay
      ? 'The Electron binary cannot be had'
      : 'There is no display';
  if (typeof outcome === 'number') return outcome;
  printError(`${outcome}, so patchdesk is served to your browser instead.`);
  return serveUntilStopped(launch);
}

/** The `electron` package downloads its binary when it is first asked, and is noisy when that fails. */
function findElectron(): Promise<string | undefined> {
  const notice = setTimeout(
    () => process.stderr.isTTY && printError('Downloading Electron, which happens only once…'),
    QUIET_MILLISECONDS,
  );
  const options = { cwd: __dirname, timeout: DOWNLOAD_MILLISECONDS, maxBuffer: Infinity };
  return new Promise((resolve) => {
    execFile(process.execPath, ['-p', 'require("electron")'], options, (error, output) => {
      clearTimeout(notice);
      const path = output.trim().split('\n').at(-1) ?? '';
      resolve(!error && existsSync(path) ? path : undefined);
    });
  });
}

/** Gives the exit code, or why the window did not open. */
function runElectron(electron: string, { repository, implied, files }: Launch): Promise<number | string> {
  const args = [
    dirname(__dirname),
    // Chromium refuses to start as root with its sandbox on.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ...(repository ? [`--${implied ? 'repo-if-any' : 'repo'}=${repository}`] : []),
    ...files,
  ];
  const startedAt = Date.now();
  const child = spawn(electron, args, {
    stdio: 'inherit',
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => child.kill(signal));
  return new Promise((resolve) => {
    child.on('error', (error) => resolve(`Electron could not be started (${error.message})`));
    child.on('exit', (code) => {
      const failedAtOnce = code !== 0 && !child.killed && Date.now() - startedAt < START_MILLISECONDS;
      resolve(failedAtOnce ? 'Electron could not open a window' : (code ?? 0));
    });
  });
}
