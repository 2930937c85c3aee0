import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { type IncomingMessage, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Launch } from '../../shared/api';
import { readPageFile } from '../service/common/page-files';
import { type Service, serveOver } from '../service/service';

export interface Server {
  /** The token is in its fragment, which a browser never sends anywhere. */
  url: string;
  close(): Promise<void>;
}

const PROTOCOL = 'patchdesk';
const LARGEST_MESSAGE = 500 * 2 ** 20;

/** Serves the page and its service on loopback. Each tab gets a service of its own. */
export async function startServer(pageFolder: string, launch: Launch, port = 0): Promise<Server> {
  const token = randomBytes(24).toString('hex');
  const http = createServer();
  await once(http.listen(port, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(http.address() as AddressInfo).port}`;

  // A foreign Host is a DNS rebinding attack; a foreign Origin is another site's script.
  http.on('request', (request, response) => {
    const allowed =
      request.headers.host === host && (request.headers.origin ?? `http://${host}`) === `http://${host}`;
    const file =
      allowed && request.method === 'GET' ? readPageFile(pageFolder, request.url ?? '') : undefined;
    response.writeHead(file ? 200 : allowed ? 404 : 403, file?.headers).end(file?.content);
  });

  const isOurPage = ({ headers }: IncomingMessage): boolean => {
    const offered = Buffer.from(headers['sec-websocket-protocol']?.split(',')[1]?.trim() ?? '');
    return (
      headers.host === host &&
      headers.origin === `http://${host}` &&
      offered.length === token.length &&
      timingSafeEqual(offered, Buffer.from(token))
    );
  };
  const sockets = new WebSocketServer({
    noServer: true,
    maxPayload: LARGEST_MESSAGE,
    handleProtocols: () => PROTOCOL,
  });
  const services = new Set<Service>();
  http.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (!isOurPage(request)) return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    sockets.handleUpgrade(request, socket, head, (connection) => {
      const service = connect(connection, launch);
      services.add(service);
      connection.on('close', () => void service.close().then(() => services.delete(service)));
    });
  });

  return {
    url: `http://${host}/#${token}`,
    close: async () => {
      await Promise.all(Array.from(services, (service) => service.close()));
      for (const connection of sockets.clients) connection.terminate();
      http.close().closeAllConnections();
    },
  };
}

function connect(connection: WebSocket, launch: Launch): Service {
  connection.on('error', () => connection.terminate());
  const post = (message: unknown): void => connection.send(JSON.stringify(message));
  const on = (listener: (message: unknown) => unknown): void => {
    connection.on('message', (data: Buffer) => {
      // The listener is asynchronous, and fails late on a message that is no request.
      void new Promise((resolve) => resolve(listener(JSON.parse(data.toString())))).catch(() =>
        connection.terminate(),
      );
    });
  };
  return serveOver({ post, on }, launch);
}
