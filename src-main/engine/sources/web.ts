/** Asks a web server with good manners: one request at a time, redirects that lower nothing, and a pause when it is busy. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Surroundings } from '../git/repository';
import { Problem } from '../problem';
import { type Answer, type Request, type Watching, exchange } from './exchange';
import { ServerBusy, cancelled, statusFailure, webPage } from './failures';
import { type Route, numberIn, routeTo, urlIn } from './settings';

export interface Asking extends Partial<Pick<Request, 'method' | 'body'>> {
  /** These go only to the host that was asked, and not where it redirects. */
  headers?: Request['headers'];
  /** The answer is taken piece by piece, so it may be larger. */
  streams?: boolean;
}

const MOST_REDIRECTS = 10;
const MOST_TRIES = 3;
const LONGEST_PAUSE_SECONDS = 10;
const MOST_BYTES = 256 * 2 ** 20;
const MOST_BYTES_STREAMED = 2 * 2 ** 30;

const lastRequests = new Map<string, Promise<unknown>>();

function inTurnFor<T>(host: string, signal: AbortSignal | undefined, work: () => Promise<T>): Promise<T> {
  const before = lastRequests.get(host) ?? Promise.resolve();
  const turn = new Promise<void>((resolve, reject) => {
    const cancel = (): void => reject(cancelled());
    signal?.addEventListener('abort', cancel);
    void before.then(() => resolve(signal?.removeEventListener('abort', cancel)));
  }).then(work);
  lastRequests.set(
    host,
    Promise.allSettled([before, turn]).then(() => undefined),
  );
  return turn;
}

export async function collected({ chunks }: Answer, enough = Infinity): Promise<Buffer> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    if ((size += chunk.length) >= enough) break;
  }
  return Buffer.concat(pieces);
}

export const isWebPage = (content: Buffer): boolean =>
  /^(\xef\xbb\xbf)?\s*<(!doctype|!--|html|head|body|\?xml)/i.test(content.toString('latin1', 0, 1000));

function redirected(from: URL, location: string): URL {
  const to = urlIn(location, from);
  if (to?.protocol === 'https:' || (to?.protocol === 'http:' && from.protocol === 'http:')) return to;
  throw new Problem('server', `${from.host} redirects to ${location.slice(0, 200)}, which is not as secure`, [
    'The redirect was not followed.',
  ]);
}

export class Web {
  private readonly routes = new Map<string, Promise<Route>>();

  constructor(
    readonly surroundings: Surroundings,
    readonly watching: Watching = {},
  ) {}

  /** `use` gets only an answer that is a success, and must not ask the same host meanwhile. */
  async read<T>(url: URL, asking: Asking, use: (answer: Answer) => Promise<T>): Promise<T> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.follow(url, asking, use);
      } catch (error) {
        const pause = error instanceof ServerBusy ? (error.waitSeconds ?? tries) : Infinity;
        if (pause > LONGEST_PAUSE_SECONDS || tries === MOST_TRIES) throw error;
        await sleep(pause * 1000, undefined, { signal: this.watching.signal }).catch(() => undefined);
      }
    }
  }

  /** Anything but a web page. */
  download(url: URL, asking: Asking = {}): Promise<Buffer> {
    return this.read(url, asking, async (answer) => {
      const content = await collected(answer);
      if (isWebPage(content)) throw webPage(url);
      return content;
    });
  }

  private async follow<T>(first: URL, asking: Asking, use: (answer: Answer) => Promise<T>): Promise<T> {
    const { method = 'GET', body, headers = {}, streams } = asking;
    const mostBytes =
      numberIn(this.surroundings.config, 'patchdesk.maxDownload') ??
      (streams ? MOST_BYTES_STREAMED : MOST_BYTES);
    const judge = async (answer: Answer): Promise<URL | { value: T }> => {
      const { url, status, headers: given } = answer;
      if (status >= 200 && status < 300) return { value: await use(answer) };
      if (status > 300 && status < 400 && given.location) return redirected(url, given.location);
      const text = await collected(answer, 1000).then(String, () => '');
      throw statusFailure(url, status, text, given['retry-after']);
    };
    for (let [url, hops] = [first, 0]; hops <= MOST_REDIRECTS; hops++) {
      const request = { url, method, body, mostBytes, headers: url.origin === first.origin ? headers : {} };
      const route = await this.routeTo(url);
      const outcome = await inTurnFor(url.host, this.watching.signal, () =>
        exchange(request, route, this.watching, judge),
      );
      if (!(outcome instanceof URL)) return outcome.value;
      url = outcome;
    }
    throw new Problem('server', `${first.host} redirects without end`);
  }

  private routeTo(url: URL): Promise<Route> {
    const place = url.origin + url.pathname;
    const route = this.routes.get(place) ?? routeTo(this.surroundings, url);
    this.routes.set(place, route);
    return route;
  }
}

/** Gives `undefined` where the server has no such thing. */
export const unlessNotFound = <T>(asked: Promise<T>): Promise<T | undefined> =>
  asked.catch((error: unknown) => {
    if (error instanceof Problem && error.kind === 'not-found') return undefined;
    throw error;
  });
