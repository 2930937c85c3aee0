/** An IMAP folder, which is only read: `imaps://user@host/Folder`, or `imap://` for STARTTLS. */
import type { ImapFlow } from 'imapflow';
import type { Source } from '../../../shared/sources';
import { toByteString } from '../bytes';
import { lettersInMail } from '../input/recognise';
import { MAX_MAIL_BYTES, stripCarriageReturns } from '../mail/mbox';
import { Problem, errorCode } from '../problem';
import { type Login, type Place, withLogin } from './credentials';
import { cancelled, connectionFailure, cutOff, timedOut } from './failures';
import { type Estimate, type Intake, startOf } from './intake';
import { routeTo } from './settings';
import type { Web } from './web';

interface Cursor {
  /** The folder's UIDVALIDITY. When that changes, its UIDs mean other mails. */
  validity: string;
  uid: number;
}

const MAILS_AT_A_TIME = 200;
const BYTES_AT_A_TIME = 16 * 2 ** 20;

/** `user;AUTH=XOAUTH2@host` says that the password is a token, as RFC 5092 has it. */
export function loginPlace({ protocol, host, username }: URL): Place & { usesToken: boolean } {
  const [name, mechanism = ''] = decodeURIComponent(username).split(/;auth=/i);
  return {
    protocol: protocol.slice(0, -1),
    host,
    username: name || undefined,
    usesToken: /oauth/i.test(mechanism),
  };
}

const folderOf = ({ pathname }: URL): string =>
  decodeURIComponent(pathname).replace(/^\/|\/$/g, '') || 'INBOX';

function explained(error: unknown, url: URL, seconds: number): Problem {
  if (error instanceof Problem) return error;
  const { authenticationFailed, responseText, mailboxMissing, tlsFailed } = error as Record<string, unknown>;
  const [code = '', said] = [errorCode(error), typeof responseText === 'string' ? `: ${responseText}` : ''];
  if (authenticationFailed) return new Problem('login', `${url.host} refused the login${said}`);
  if (mailboxMissing) return new Problem('not-found', `${url.host} has no folder named ${folderOf(url)}`);
  if (/TIMEOUT/.test(code)) return timedOut(url.host, seconds);
  if (/^(NoConnection|EConnectionClosed|ClosedAfter)/.test(code)) return cutOff(url.host);
  if (tlsFailed && !code)
    return new Problem('certificate', `${url.host} offers no STARTTLS, so no password was sent`, [
      'Try imaps:// in place of imap://.',
    ]);
  return said
    ? new Problem('server', `${url.host} refused a command${said}`)
    : connectionFailure(error, url.host);
}

async function inFolder<T>(
  web: Web,
  location: string,
  mayAsk: boolean,
  work: (client: ImapFlow, validity: string) => Promise<T>,
): Promise<T> {
  const [url, { signal }] = [new URL(location), web.watching];
  const { usesToken, ...place } = loginPlace(url);
  const secure = place.protocol === 'imaps';
  const [{ ca, proxy, patience }, { ImapFlow }] = await Promise.all([
    routeTo(web.surroundings, url),
    import('./imap-library'),
  ]);
  const milliseconds = patience.seconds * 1000;
  let client: ImapFlow | undefined;
  let firstError: unknown;
  const close = (): void => client?.close();
  const explaining = <R>(step: Promise<R>): Promise<R> =>
    step.catch((error: unknown) => {
      if (signal?.aborted) throw cancelled();
      throw explained(error instanceof Problem ? error : (firstError ?? error), url, patience.seconds);
    });

  const connect = async ({ username: user, password, isToken }: Login): Promise<ImapFlow> => {
    if (signal?.aborted) throw cancelled();
    client = new ImapFlow({
      ...{
        host: url.hostname.replace(/[[\]]/g, ''),
        port: Number(url.port) || (secure ? 993 : 143),
        proxy: proxy?.href,
      },
      ...{ secure, doSTARTTLS: secure ? undefined : true, tls: { ca, rejectUnauthorized: true } },
      auth: usesToken || isToken ? { user, accessToken: password } : { user, pass: password },
      ...{ connectionTimeout: milliseconds, greetingTimeout: milliseconds, socketTimeout: milliseconds },
      // A stream that is compressed could not be limited.
      ...{ logger: false, disableAutoIdle: true, disableCompression: true, maxLiteralSize: MAX_MAIL_BYTES },
    }).on('error', (error: unknown) => (firstError ??= error));
    await explaining(client.connect());
    return client;
  };
  signal?.addEventListener('abort', close);
  try {
    const connected = await withLogin(web, place, mayAsk, connect);
    const { uidValidity } = await explaining(connected.mailboxOpen(folderOf(url), { readOnly: true }));
    const result = await explaining(work(connected, String(uidValidity)));
    await connected.logout().catch(() => undefined);
    return result;
  } finally {
    signal?.removeEventListener('abort', close);
    close();
  }
}

async function uidsAbove(client: ImapFlow, { since, query }: Source, last: number): Promise<number[]> {
  const terms = {
    uid: `${last + 1}:*`,
    ...(since && { since: new Date(startOf(since) * 1000) }),
    ...(query && { text: query }),
  };
  const uids = await client.search(terms, { uid: true });
  if (!uids) throw new Problem('server', 'the IMAP server refused the search');
  // "N:*" also gives the last mail when that is below N.
  return uids.filter((uid) => uid > last).sort((first, second) => first - second);
}

/** The first of `uids` that fit into memory together, and among them those that are no larger than a mail may be. */
async function nextBatch(client: ImapFlow, uids: number[]): Promise<{ count: number; wanted: number[] }> {
  const some = uids.slice(0, MAILS_AT_A_TIME);
  const sizes = new Map(
    (await client.fetchAll(some, { size: true }, { uid: true })).map(({ uid, size }) => [uid, size]),
  );
  let total = 0;
  const count = some.findIndex((uid) => (total += sizes.get(uid) ?? 0) > BYTES_AT_A_TIME) + 1 || some.length;
  return { count, wanted: some.slice(0, count).filter((uid) => (sizes.get(uid) ?? 0) <= MAX_MAIL_BYTES) };
}

export function syncImap(web: Web, source: Source, intake: Intake<Cursor>): Promise<void> {
  return inFolder(web, source.location, intake.isRequested, async (client, validity) => {
    const uids = await uidsAbove(
      client,
      source,
      intake.cursor?.validity === validity ? intake.cursor.uid : 0,
    );
    while (uids.length > 0) {
      const { count, wanted } = await nextBatch(client, uids);
      const mails = wanted.length > 0 ? await client.fetchAll(wanted, { source: true }, { uid: true }) : [];
      // A connection that has ended gives a short list, and no error.
      if (!client.usable) throw cutOff(new URL(source.location).host);
      const texts = mails.flatMap((mail) =>
        mail.source ? stripCarriageReturns(toByteString(mail.source)) : [],
      );
      web.watching.onBytes?.(texts.reduce((sum, { length }) => sum + length, 0));
      await intake.take(texts.flatMap((text) => lettersInMail(text, { source: source.location })));
      await intake.reached({ validity, uid: uids.splice(0, count).at(-1) ?? 0 });
    }
  });
}

export const estimateImap = (web: Web, source: Source): Promise<Estimate> =>
  inFolder(web, source.location, true, async (client) => ({
    count: (await uidsAbove(client, source, 0)).length,
    noun: 'mail',
  }));
