/** SMTP through nodemailer's connection, which is given finished mails. */
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { isAscii, toBuffer } from '../bytes';
import type { Surroundings } from '../git/repository';
import { Problem } from '../problem';
import { type Login, withLogin } from '../sources/credentials';
import { connectionFailure } from '../sources/failures';
import type { SendSettings } from './settings';
import type { SMTPConnection } from './smtp-library';
import { type Server, serverIn, tlsIn } from './smtp-settings';
import { type Parcel, type Receipt, Refusal, type Transport } from './transport';

type Connection = InstanceType<typeof SMTPConnection>;
type Talk = SMTPConnection.CustomAuthenticationContext;
type Failure = Error & { code?: string; originalCode?: string; response?: string; responseCode?: number };

const CONNECT_MILLISECONDS = 30_000;
// A server may take minutes over a mail, and leaving early would make its fate unknown.
const ANSWER_MILLISECONDS = 300_000;
const RECIPIENTS_AT_A_TIME = 50;
const TOKEN_MECHANISMS = ['XOAUTH2', 'OAUTHBEARER'];

function refusal(what: string, response: string): Refusal {
  return response.startsWith('4')
    ? new Refusal('later', `${what} for now: ${response}`)
    : new Refusal(/^53[0458]/.test(response) ? 'login' : 'refused', `${what}: ${response}`);
}

function explained(error: unknown, { host, port }: Server): Problem {
  if (error instanceof Problem) return error;
  const { code, originalCode, response, responseCode, message } = error as Failure;
  const where = `${host}:${port}`;
  if (code === 'ETLS' && responseCode)
    return new Refusal('certificate', `${where} offers no STARTTLS, so nothing was sent: ${response}`);
  if (code === 'EAUTH' && responseCode && responseCode >= 500)
    return new Refusal('login', `${where} refused the login: ${response}`);
  if (responseCode && responseCode >= 400)
    return refusal(`${where} refused ${code === 'EAUTH' ? 'the login' : 'the mail'}`, response ?? '');
  if (code === 'ETIMEDOUT')
    return new Problem('offline', `${where} timed out`, [
      'Check its port, and whether it wants TLS from the start.',
    ]);
  if (code === 'ECONNECTION' || /ECONNRESET|EPIPE/.test(originalCode ?? ''))
    return new Problem('offline', `the connection to ${where} was dropped`);
  const problem = connectionFailure(Object.assign(new Error(message), { code: originalCode ?? code }), where);
  const hint =
    problem.kind === 'certificate'
      ? 'sendemail.smtpSSLCertPath names the authorities to trust, and sendemail.smtpEncryption the kind of TLS.'
      : "Check your network, and the server's name and port.";
  return new Problem(problem.kind, problem.message, [hint]);
}

function tokenLogin(mechanism: string, { username, password }: Login, { host, port }: Server): string {
  const fields =
    mechanism === 'XOAUTH2' ? [`user=${username}`] : [`n,a=${username},`, `host=${host}`, `port=${port}`];
  return `AUTH ${mechanism} ${Buffer.from([...fields, `auth=Bearer ${password}`, '', ''].join('\x01')).toString('base64')}`;
}

class Session {
  private failure: Error | undefined;
  private fail: ((error: Error) => void) | undefined;
  private talking: ((talk: Talk) => Promise<void>) | undefined;
  private readonly connection: Connection;

  constructor(
    Library: typeof SMTPConnection,
    private readonly server: Server,
    options: SMTPConnection.Options,
  ) {
    const { host, port, encryption } = server;
    this.connection = new Library({
      ...{
        host,
        port,
        secure: encryption === 'ssl',
        requireTLS: encryption === 'tls',
        ignoreTLS: encryption === 'none',
      },
      ...{
        connectionTimeout: CONNECT_MILLISECONDS,
        greetingTimeout: CONNECT_MILLISECONDS,
        socketTimeout: ANSWER_MILLISECONDS,
      },
      // A way of logging in is the library's one way to give commands of our own.
      customAuth: { OWN: (talk) => this.talking?.(talk) },
      ...options,
    });
    const ended = (error: Error = Object.assign(new Error('closed'), { code: 'ECONNECTION' })): void =>
      this.fail?.((this.failure ??= error)) ?? void (this.failure ??= error);
    this.connection.on('error', ended).on('end', () => setImmediate(ended));
  }

  connect(): Promise<void> {
    return this.step((done) => this.connection.connect((error) => done(error)));
  }

  async logIn(login: Login): Promise<void> {
    const { mechanisms } = this.server;
    let offered: string[] = [];
    await this.talk(({ authMethods }) => Promise.resolve(void (offered = authMethods)));
    const wanted =
      mechanisms.length > 0 ? mechanisms : login.isToken ? TOKEN_MECHANISMS : ['PLAIN', 'LOGIN', 'CRAM-MD5'];
    const method = wanted.find((each) => offered.includes(each)) ?? wanted[0] ?? '';
    if (!TOKEN_MECHANISMS.includes(method))
      return this.step((done) =>
        this.connection.login({ method, user: login.username, pass: login.password }, (error) => done(error)),
      );
    await this.talk(async (talk) => {
      let { status, response } = await talk.sendCommand(tokenLogin(method, login, this.server));
      // A refusal comes as a challenge first.
      if (status === 334) ({ status, response } = await talk.sendCommand(''));
      if (status !== 235)
        throw Object.assign(new Error(response), { code: 'EAUTH', response, responseCode: status || 535 });
    });
  }

  /** Names each recipient, and then withdraws. The library would send to the rest when one is refused. */
  check(parcels: Parcel[]): Promise<void> {
    const recipients = [...new Set(parcels.flatMap(({ envelope }) => envelope.to))];
    const from = parcels[0]?.envelope.from ?? '';
    const isInternational = !isAscii(from + recipients.join());
    return this.talk(async (talk) => {
      const must = async (command: string, what: string): Promise<void> => {
        const { response } = await talk.sendCommand(command);
        if (!response.startsWith('2')) throw refusal(`${this.server.host} refused ${what}`, response);
      };
      while (recipients.length > 0) {
        await must(`MAIL FROM:<${from}>${isInternational ? ' SMTPUTF8' : ''}`, `the sender ${from}`);
        for (const to of recipients.splice(0, RECIPIENTS_AT_A_TIME))
          await must(`RCPT TO:<${to}>`, `the recipient ${to}`);
        await must('RSET', 'to start again');
      }
    });
  }

  send({ envelope, content }: Parcel, onLeaving: () => void): Promise<Receipt> {
    // It is read only once the server has asked for the data.
    function* data(): Generator<Buffer> {
      onLeaving();
      yield toBuffer(content);
    }
    return this.step<Receipt>((done) =>
      this.connection.send(
        { ...envelope, use8BitMime: !isAscii(content) },
        Readable.from(data()),
        (error, info) =>
          done(error, { messageId: info?.serverMessageId?.replace(/^<|>$/g, ''), refused: info?.rejected }),
      ),
    );
  }

  close(): void {
    if (!this.failure) this.connection.quit();
    setTimeout(() => this.connection.close(), 1000).unref();
  }

  private async talk(work: (talk: Talk) => Promise<void>): Promise<void> {
    // The library would rewrite what is thrown.
    let thrown: unknown;
    this.talking = (talk) => work(talk).catch((error: unknown) => void (thrown = error));
    await this.step((done) => this.connection.login({ method: 'OWN' }, (error) => done(error)));
    if (thrown) throw explained(thrown, this.server);
  }

  private step<T = void>(begin: (done: (error?: Error | null, value?: T) => void) => void): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.fail = (error) => reject(explained(error, this.server));
      if (this.failure) this.fail(this.failure);
      else begin((error, value) => (error ? this.fail?.(error) : resolve(value as T)));
    });
  }
}

export async function openSmtp(
  where: Surroundings,
  settings: SendSettings,
  mayAsk: boolean,
): Promise<Transport> {
  const server = serverIn(settings);
  const { SMTPConnection: Library } = await import('./smtp-library');
  const options = {
    name: settings.string('smtpDomain'),
    tls: server.encryption === 'none' ? undefined : tlsIn(settings, where.git.cwd),
  };
  const password = settings.string('smtpPass');
  let known: Login | undefined =
    server.login && password
      ? { username: server.login.username ?? '', password, isToken: false }
      : undefined;

  async function open(): Promise<Session> {
    const opened = new Session(Library, server, options);
    try {
      await opened.connect();
      if (known) await opened.logIn(known);
      else if (server.login)
        await withLogin({ surroundings: where, watching: {} }, server.login, mayAsk, (login) =>
          opened.logIn((known = login)),
        );
      return opened;
    } catch (error) {
      opened.close();
      throw error;
    }
  }
  let [session, count] = [await open(), 0];
  return {
    check: (parcels) => session.check(parcels),
    async send(parcel, onLeaving) {
      if (count++ >= (Number(settings.string('smtpBatchSize')) || Infinity)) {
        session.close();
        await sleep(1000 * (Number(settings.string('smtpReloginDelay')) || 0));
        [session, count] = [await open(), 1];
      }
      return session.send(parcel, onLeaving);
    },
    close: () => session.close(),
  };
}
