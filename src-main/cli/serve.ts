import { join } from 'node:path';
import type { Launch } from '../../shared/api';
import { requireCount } from '../engine/plan/apply-options';
import { startServer } from '../serve/server';
import { option } from './arguments';
import { parseLaunchArguments } from './launch-flags';
import { landBeforeDyingOf } from './signals';
import { printLine } from './terminal';

export function run(args: string[]): Promise<number> {
  let port = 0;
  const portOption = option(
    '--port <n>',
    'the port on 127.0.0.1; a free one by default',
    (value) => (port = requireCount(value, '--port')),
  );
  const launch = parseLaunchArguments(args, 'patchdesk serve [--port <n>] [--repo <folder>] [<file>...]', [
    portOption,
  ]);
  return serveUntilStopped(launch, port);
}

export async function serveUntilStopped(launch: Launch, port?: number): Promise<number> {
  const server = await startServer(join(__dirname, 'page'), launch, port);
  printLine(`patchdesk is at ${server.url}`);
  printLine('Open that address in a browser on this machine. Ctrl-C stops it.');
  landBeforeDyingOf('SIGHUP');
  await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve));
  await server.close();
  return 0;
}
