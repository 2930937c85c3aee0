/** One HTTP request and its answer, under a time limit and a size limit. */
import { type IncomingMessage, request as overHttp } from 'node:http';
import { request as overHttps } from 'node:https';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { version } from '../../../package.json';
import type { Problem } from '../problem';
import { cancelled, connectionFailure, timedOut, tooLarge } from './failures';
import type { Route } from './settings';

export interface Request {
  url: URL;
  method: 'GET' | 'POST' | 'PATCH';
  headers: Record<string, string>;
  body?: string;
  /** After inflating. */
  mostBytes: number;
}

export interface Watching {
  signal?: AbortSignal;
  onBytes?: (count: number) => void;
}

export interface Answer {
  url: URL;
  status: number;
  headers: IncomingMessage['headers'];
  /** Inflated, whether gzip was the content or its encoding. */
  chunks: AsyncIterable<Buffer>;
}

const LONGEST_SECONDS = 30 * 60;
const MOST_LAYERS_OF_GZIP = 2;

async function* inflated(chunks: AsyncIterable<Buffer>, layers: number): AsyncGenerator<Buffer, void, void> {
  const source = chunks[Symbol.asyncIterator]();
  let head = Buffer.alloc(0);
  for (let next; head.length < 2 && !(next = await source.next()).done;)
    head = Buffer.concat([head, next.value]);
  async function* whole(): AsyncGenerator<Buffer, void, void> {
    yield head;
    yield* { [Symbol.asyncIterator]: () => source };
  }
  if (layers === 0 || head[0] !== 0x1f || head[1] !== 0x8b) return yield* whole();
  // A failure on either side ends the reading of the last stream.
  const unpacked = pipeline(Readable.from(whole()), createGunzip({ chunkSize: 2 ** 16 }), () => undefined);
  yield* inflated(unpacked, layers - 1);
}

/** The connection ends when `use` does. */
export async function exchange<T>(
  { url, method, headers, body = '', mostBytes }: Request,
  { proxy, ca, patience }: Route,
  { signal, onBytes }: Watching,
  use: (answer: Answer) => Promise<T>,
): Promise<T> {
  if (signal?.aborted) throw cancelled();
  const ending = new AbortController();
  let cause: Problem | undefined;
  const end = (why?: Problem): void => {
    cause ??= why;
    ending.abort();
  };
  const cancel = (): void => end(cancelled());
  const explained = (error: unknown): Problem =>
    cause ?? connectionFailure(error, proxy ? `${url.host}, through the proxy ${proxy.host},` : url.host);

  // Only the time in which we wait for the server counts against it.
  let [isWaiting, waited, recent, seconds] = [true, 0, 0, 0];
  const clock = setInterval(() => {
    if (!isWaiting) return;
    if (recent >= patience.bytes) waited = recent = 0;
    if ((waited += 0.25) > patience.seconds) end(timedOut(url.host, patience.seconds));
    if ((seconds += 0.25) > LONGEST_SECONDS) end(timedOut(url.host, LONGEST_SECONDS));
  }, 250);

  async function* limited(response: IncomingMessage): AsyncGenerator<Buffer, void, void> {
    let total = 0;
    try {
      for await (const chunk of inflated(response, MOST_LAYERS_OF_GZIP)) {
        recent += chunk.length;
        if ((total += chunk.length) > mostBytes) throw tooLarge(url.host, mostBytes);
        onBytes?.(chunk.length);
        isWaiting = false;
        yield chunk;
        isWaiting = true;
      }
    } catch (error) {
      throw explained(error);
    }
    if (cause) throw cause;
  }

  signal?.addEventListener('abort', cancel);
  try {
    const agent = proxy
      ? (await import('./proxy-agents')).agentThrough(proxy, url, ca, ending.signal)
      : false;
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const all = {
        // An archive's wall against robots challenges what calls itself a browser.
        'User-Agent': `patchdesk/${version}`,
        'Accept-Encoding': 'gzip',
        ...(method !== 'GET' && { 'Content-Length': String(Buffer.byteLength(body)) }),
        ...headers,
      };
      const options = { method, headers: all, agent, ca, rejectUnauthorized: true };
      const request = (url.protocol === 'https:' ? overHttps : overHttp)(url, options, resolve);
      request.on('error', (error) => reject(explained(error))).end(body);
      ending.signal.addEventListener('abort', () => {
        reject(cause ?? cancelled());
        request.destroy();
      });
    });
    response.on('error', () => undefined);
    return await use({
      url,
      status: response.statusCode ?? 0,
      headers: response.headers,
      chunks: limited(response),
    });
  } finally {
    clearInterval(clock);
    signal?.removeEventListener('abort', cancel);
    end();
  }
}
