/** Web servers and a proxy on loopback, in the test's own process. Start the command with `running`, which does not block them. */
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import * as http from 'node:http';
import * as https from 'node:https';
import { type AddressInfo, type Socket, connect } from 'node:net';
import { join } from 'node:path';
import { Repo, scratchFolder } from '../sandbox';

export interface Certificate {
  certFile: string;
  keyFile: string;
}

export function certificate(): Certificate {
  const here = new Repo(scratchFolder());
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', 'key.pem'];
  const names = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1,DNS:localhost'];
  here.must('openssl', ['req', '-x509', ...key, ...names, '-out', 'cert.pem']);
  return { certFile: join(here.path, 'cert.pem'), keyFile: join(here.path, 'key.pem') };
}

export interface Site {
  origin: string;
  /** Each as "METHOD /path?query". */
  requests: string[];
  stop(): Promise<void>;
}

async function listening(server: http.Server, scheme: string): Promise<Site> {
  const [requests, sockets] = [[] as string[], new Set<Socket>()];
  for (const event of ['request', 'connect'])
    if (server.listenerCount(event) > 0)
      server.prependListener(event, ({ method, url }: http.IncomingMessage) =>
        requests.push(`${method} ${url}`),
      );
  server.on('connection', (socket: Socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = async (): Promise<void> => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  return { origin: `${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`, requests, stop };
}

export function startSite(answer: http.RequestListener, tls?: Certificate): Promise<Site> {
  if (!tls) return listening(http.createServer(answer), 'http');
  const options = { cert: readFileSync(tls.certFile), key: readFileSync(tls.keyFile) };
  return listening(https.createServer(options, answer), 'https');
}

/** Passes a request on to a server of the test. */
export function relay(origin: string, request: http.IncomingMessage, response: http.ServerResponse): void {
  const { pathname, search } = new URL(request.url ?? '', origin);
  const { method, headers } = request;
  const onward = http.request(origin + pathname + search, { method, headers, agent: false }, (answer) =>
    answer.pipe(response.writeHead(answer.statusCode ?? 502, answer.headers)),
  );
  request.pipe(onward.on('error', () => response.destroy()));
}

/** Whatever host is asked for, it leads to `target`. */
export function startProxy(target: Site): Promise<Site> {
  const server = http.createServer((request, response) => relay(target.origin, request, response));
  server.on('connect', (_, client: Socket) => {
    const onward = connect(Number(new URL(target.origin).port), '127.0.0.1', () => {
      client.write('HTTP/1.1 200 Connected\r\n\r\n');
      client.pipe(onward).pipe(client);
    }).on('error', () => client.destroy());
  });
  return listening(server, 'http');
}
