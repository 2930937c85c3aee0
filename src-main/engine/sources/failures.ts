/** Why a server gave nothing, in words. */
import { Problem, errorCode } from '../problem';
import { shownAddress } from './links';

/** The server has asked, or is likely, to be left alone for a while. */
export class ServerBusy extends Problem {
  constructor(
    message: string,
    readonly waitSeconds: number | undefined,
  ) {
    super('server', message, ['Try again later.']);
  }
}

export const cancelled = (): Problem => new Problem('cancelled', 'cancelled');

export const cutOff = (host: string): Problem =>
  new Problem('server', `the download from ${host} was cut off`, ['Try again.']);

export const timedOut = (host: string, seconds: number): Problem =>
  new Problem('offline', `${host} timed out: it sent nothing, or next to nothing, for ${seconds} s`, [
    'Try again. http.lowSpeedTime says how long to wait.',
  ]);

export const tooLarge = (host: string, bytes: number): Problem =>
  new Problem(
    'server',
    `the download from ${host} is too large: it passed ${Math.ceil(bytes / 2 ** 20)} MiB`,
    ['If so much is expected, raise patchdesk.maxDownload.'],
  );

export const webPage = (url: URL): Problem =>
  new Problem(
    'web-page',
    `${url.host} sent a web page (HTML) in place of mail`,
    [
      'The server may want a browser, or the address may be that of another page. Open it in a browser, save the "mbox" or "raw" link, and add that file.',
    ],
    shownAddress(url),
  );

const UNREACHABLE: Record<string, string> = {
  ENOTFOUND: 'its name is not known; you may be offline',
  EAI_AGAIN: 'its name could not be looked up; you may be offline',
  ENETUNREACH: 'the network is unreachable; you are offline',
  ENETDOWN: 'the network is down; you are offline',
  EHOSTUNREACH: 'there is no route to it; you may be offline',
  ECONNREFUSED: 'the connection was refused',
  ETIMEDOUT: 'the connection timed out',
};

/** For an error of a socket. `host` may name the proxy in front of it. */
export function connectionFailure(error: unknown, host: string): Problem {
  if (error instanceof Problem) return error;
  const [code = '', message] = [
    errorCode(error),
    error instanceof Error ? error.message.trim() : String(error),
  ];
  const reason = UNREACHABLE[code];
  if (reason)
    return new Problem('offline', `${host} cannot be reached: ${reason}`, [
      'All that is stored still works. Check the address, your network and your proxy.',
    ]);
  if (/CERT|SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code))
    return new Problem('certificate', `the certificate of ${host} is not trusted: ${message}`, [
      'If it comes from an authority of your own, name that in http.sslCAInfo.',
    ]);
  if (code === 'EPROTO' || code.startsWith('ERR_SSL'))
    return new Problem('certificate', `no TLS connection could be made with ${host}`, [
      'Check the port, and whether the address should begin without the "s".',
    ]);
  if (/^(ECONNRESET|EPIPE|Z_BUF_ERROR|ERR_STREAM_PREMATURE_CLOSE)$/.test(code)) return cutOff(host);
  if (code.startsWith('Z_'))
    return new Problem('server', `what ${host} sent is damaged: ${message}`, ['Try again.']);
  return new Problem('server', `the connection to ${host} failed: ${message}`);
}

function waitIn(retryAfter = ''): number | undefined {
  const seconds = /^\d+$/.test(retryAfter)
    ? Number(retryAfter)
    : (Date.parse(retryAfter) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : Math.max(Math.ceil(seconds), 0);
}

/** `text` is the start of the answer. */
export function statusFailure(url: URL, status: number, text: string, retryAfter?: string): Problem {
  const { host } = url;
  const isPage = /^\s*</.test(text);
  const said = isPage || !text.trim() ? '' : `: ${text.trim().replace(/\s+/g, ' ').slice(0, 200)}`;
  if (status === 404 || status === 410)
    return new Problem('not-found', `${url.origin}${url.pathname} was not found (${status})${said}`, [
      'Check the address. A mail that was just sent may take some minutes to reach an archive.',
    ]);
  if (status === 429) return new ServerBusy(`${host} has had too many requests (429)`, waitIn(retryAfter));
  if (status >= 500)
    return new ServerBusy(`${host} has a server error (${status})${said}`, waitIn(retryAfter));
  if (status === 407)
    return new Problem('login', `the proxy for ${host} wants a login (407)`, [
      "Put the user and the password into the proxy's address.",
    ]);
  if (status === 300)
    return new Problem('not-found', `${host} has no mail with exactly that Message-ID (300)`, [
      'It may have been cut short in copying.',
    ]);
  if (status === 401 || status === 403)
    return isPage
      ? new Problem(
          'web-page',
          `${host} refused the request (${status}), with a web page (HTML)`,
          webPage(url).hints,
          shownAddress(url),
        )
      : new Problem('login', `${host} refused the request (${status})${said}`);
  return new Problem('server', `${host} answered ${status}${said}`);
}
