import { once } from 'node:events';
import { request } from 'node:http';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { Repo, scratchFolder } from '../../test/sandbox';
import { startServer } from './server';

let server, url, token;

beforeAll(async () => {
  const folder = new Repo(scratchFolder());
  folder.write({ 'page/index.html': 'the page', 'secret.js': 'beside it' });
  server = await startServer(`${folder.path}/page`, { files: [] });
  url = new URL(server.url);
  token = url.hash.slice(1);
});
afterAll(() => server.close());

const get = (path: string, headers = {}) =>
  new Promise((resolve) =>
    request({ host: url.hostname, port: url.port, path, headers }, (response) =>
      resolve(response.resume()),
    ).end(),
  );

function connect(protocols: string[], headers = {}, path = '/') {
  const socket = new WebSocket(`ws://${url.host}${path}`, protocols, {
    headers: { Origin: url.origin, ...headers },
  });
  return new Promise((resolve) => {
    socket.on('open', () => resolve('open'));
    socket.on('error', (error) => resolve(error.message));
  }).finally(() => socket.terminate());
}

test('the address is on loopback, with the token in its fragment', () => {
  expect(server.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/#[0-9a-f]{48}$/);
});

test('only the page is served, only to its own host, and with a strict policy', async () => {
  expect(await get('/')).toMatchObject({
    statusCode: 200,
    headers: { 'content-security-policy': expect.stringContaining("default-src 'none'") },
  });
  expect(await get('/../secret.js')).toMatchObject({ statusCode: 404 });
  expect(await get('/', { Host: 'evil.example' })).toMatchObject({ statusCode: 403 });
  expect(await get('/', { Origin: 'http://evil.example' })).toMatchObject({ statusCode: 403 });
});

test('the service needs the token, our Origin and our Host', async () => {
  expect(await connect(['patchdesk', token])).toBe('open');
  const refusals = await Promise.all([
    connect(['patchdesk']),
    connect(['patchdesk'], {}, `/?token=${token}`),
    connect(['patchdesk', '0'.repeat(48)]),
    connect(['patchdesk', token], { Origin: 'http://evil.example' }),
    connect(['patchdesk', token], { Host: 'evil.example' }),
  ]);
  expect(new Set(refusals)).toEqual(new Set(['Unexpected server response: 403']));
});

test('no request ends the server', async () => {
  for (const path of [`/${'a'.repeat(300)}.png`, '/index.html/below.js', '/%00.js'])
    expect(await get(path)).toMatchObject({ statusCode: 404 });
  for (const message of [
    'not JSON',
    'null',
    '{"t":"q","i":"1","m":"call","a":7}',
    '{"t":"q","m":"missing"}',
  ]) {
    const socket = new WebSocket(`ws://${url.host}`, ['patchdesk', token], {
      headers: { Origin: url.origin },
    });
    await once(socket, 'open');
    socket.send(message);
    socket.close();
    await once(socket, 'close');
  }
  expect(await get('/')).toMatchObject({ statusCode: 200 });
});
