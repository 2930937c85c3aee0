/** Real servers and oracles, which a machine may lack. */
import { type ChildProcess, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { OPTIONAL } from '../../scripts/system-packages.js';

/** Whether to skip the tests that need it. In CI none is skipped, and so they fail. */
export const lacks = (name: keyof typeof OPTIONAL): boolean =>
  !process.env.CI && spawnSync('sh', ['-c', OPTIONAL[name].check]).status !== 0;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await new Promise((resolve) => server.close(resolve));
  return port;
}

export async function untilListening(server: ChildProcess, port: number): Promise<void> {
  let said = '';
  server.stderr?.on('data', (chunk) => (said += String(chunk)));
  for (
    server.on('error', (error) => (said += error.message));
    server.pid && server.exitCode === null;
    await sleep(30)
  ) {
    const socket = connect(port, '127.0.0.1');
    const isOpen = await once(socket, 'connect').then(Boolean, () => false);
    socket.destroy();
    if (isOpen) return;
  }
  throw new Error(`the server did not start: ${said}`);
}

export async function end(server: ChildProcess): Promise<void> {
  if (server.exitCode !== null || server.signalCode !== null) return;
  server.kill();
  await once(server, 'exit');
}
