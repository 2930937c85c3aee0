import { connect } from 'node:net';
import { createGzip, gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { certificate, startProxy, startSite } from '../../../test/peers/web';
import { add, titlesOf } from '../../../test/queue';
import { Repo } from '../../../test/sandbox';
import { openService } from '../../../test/service';
import { single, thread } from '../../../test/threads';

const MAILS = thread('ring').join('');
const PAGE = '<!doctype html><html><title>Making sure you are not a bot!</title></html>';

async function site(answer, tls?) {
  const started = await startSite(answer, tls);
  onTestFinished(() => started.stop());
  return started;
}

function endlessly(stream, piece: string) {
  const more = () => {
    while (!stream.destroyed && stream.write(piece));
  };
  stream.on('drain', more);
  more();
}

const FAILURES = {
  'was not found (404)': (_, response) => response.writeHead(404).end('Not found'),
  'too many requests (429)': (_, response) => response.writeHead(429, { 'Retry-After': '600' }).end(),
  'server error (503)': (_, response) => response.writeHead(503, { 'Retry-After': '0' }).end(PAGE),
  'sent a web page (HTML) in place of mail': (_, response) => response.end(PAGE),
  'refused the request (403), with a web page': (_, response) => response.writeHead(403).end(PAGE),
  'refused the request (401)': (_, response) => response.writeHead(401).end(),
  'holds no mail': (_, response) => response.end('Nothing here.'),
  'redirects without end': ({ url }, response) => response.writeHead(302, { Location: url }).end(),
  'which is not as secure': (_, response) => response.writeHead(302, { Location: 'file:///mail' }).end(),
  'timed out': () => undefined,
  'next to nothing': (_, response) => {
    const drip = setInterval(() => response.write('From'), 200);
    response.on('close', () => clearInterval(drip));
  },
  'was cut off': (_, response) =>
    response.writeHead(200, { 'Content-Length': 99_999 }).write(MAILS, () => response.destroy()),
  'cut off\n': (_, response) => response.end(gzipSync(MAILS).subarray(0, -20)),
  'is too large': (_, response) => endlessly(response, MAILS),
  'it passed 2 MiB': (_, response) => {
    const packer = createGzip();
    packer.pipe(response).on('close', () => packer.destroy());
    endlessly(packer, MAILS);
  },
};

test.each(Object.entries(FAILURES))(
  'a download that fails says why, and changes nothing: %j',
  async (cause, answer) => {
    const { origin } = await site(answer);
    const repo = Repo.create({ a: '' });
    repo.git('config', 'http.lowSpeedTime', /timed|nothing/.test(cause) ? '1' : '60');
    repo.git('config', 'patchdesk.maxDownload', '2m');
    add(repo, single('kept'));
    const before = repo.state;
    const outcomes = await Promise.all(
      ['fetch', 'am'].map((command) => repo.running([command, `${origin}/ring.mbox`])),
    );
    for (const outcome of outcomes)
      expect(outcome).toMatchObject({ status: 128, stderr: expect.stringContaining(cause) });
    expect([titlesOf(repo), repo.state]).toEqual([['Add kept'], before]);
  },
);

test('a server that is gone is named', async () => {
  const gone = await site(() => undefined);
  await gone.stop();
  const { stderr } = await Repo.create().running(['fetch', `${gone.origin}/ring.mbox`]);
  expect(stderr).toContain(`${new URL(gone.origin).host} cannot be reached: the connection was refused`);
});

test('a busy server is asked again after a pause, under our own name, unless it wants a long one', async () => {
  const statuses = [429, 502, 200, 429];
  const agents = new Set();
  const { origin, requests } = await site(({ headers }, response) => {
    agents.add(headers['user-agent']);
    const wait = statuses.length === 1 ? '3600' : '0';
    response
      .writeHead(statuses.shift(), { 'Retry-After': wait, 'Content-Encoding': 'gzip' })
      .end(gzipSync(gzipSync(MAILS)));
  });
  const repo = Repo.create();
  expect((await repo.running(['fetch', `${origin}/ring.mbox.gz`])).stdout).toContain('Added 4 mails');
  expect((await repo.running(['fetch', `${origin}/ring.mbox.gz`])).status).toBe(128);
  expect([requests.length, ...agents]).toEqual([4, expect.stringMatching(/^patchdesk\/[\d.]+$/)]);
});

test('TLS is verified, by the authority that http.sslCAInfo names, and no redirect lowers it', async () => {
  const tls = certificate();
  const plain = await site((_, response) => response.end(MAILS));
  const { origin } = await site(
    ({ url }, response) =>
      url === '/down' ? response.writeHead(302, { Location: plain.origin }).end() : response.end(MAILS),
    tls,
  );
  const repo = Repo.create();
  const fetched = (path: string) => repo.running(['fetch', origin + path]);
  repo.git('config', 'http.sslVerify', 'false');
  repo.git('config', `http.${plain.origin}.sslCAInfo`, tls.certFile);
  expect((await fetched('/mail')).stderr).toMatch(/the certificate of .* is not trusted[^]*http.sslCAInfo/);
  repo.git('config', `http.${origin}.sslCAInfo`, tls.certFile);
  expect((await fetched('/mail')).status).toBe(0);
  expect((await fetched('/down')).stderr).toContain('not as secure');
  expect(plain.requests).toEqual([]);
});

test.each(['http', 'https'])(
  '%s goes through the proxy of http.proxy or of the environment, unless no_proxy names the host',
  async (scheme) => {
    const tls = certificate();
    const target = await site((_, response) => response.end(MAILS), scheme === 'https' ? tls : undefined);
    const proxy = await startProxy(target);
    onTestFinished(() => proxy.stop());
    const repo = Repo.create();
    repo.git('config', 'http.sslCAInfo', tls.certFile);
    const proxiedWith = async (env) => {
      Object.assign(repo.env, { GIT_CONFIG_NOSYSTEM: '1', no_proxy: undefined }, env);
      expect((await repo.running(['fetch', '--stdout', `${target.origin}/mail`])).stdout).toBe(MAILS);
      return proxy.requests.splice(0).length;
    };
    expect(await proxiedWith({ [`${scheme}_proxy`]: proxy.origin })).toBe(1);
    expect(await proxiedWith({ no_proxy: 'other,127.0.0.1' })).toBe(0);
    repo.git('config', 'http.proxy', new URL(proxy.origin).host);
    expect(await proxiedWith({ [`${scheme}_proxy`]: undefined })).toBe(1);
  },
);

test('Cancel ends a download in the window', async () => {
  let onRequest;
  const asked = new Promise((resolve) => (onRequest = resolve));
  const { origin } = await site(onRequest);
  const { ask } = await openService(Repo.create({ a: '' }));
  const fetching = ask('fetchLinks', { addresses: [`${origin}/mail`] });
  await asked;
  await ask('cancelFetching');
  await expect(fetching).rejects.toMatchObject({ kind: 'cancelled' });
});

test('no test can reach another host than loopback: it is refused before any look-up', () => {
  expect(() => connect(80, 'host.invalid')).toThrow('a test tried to reach host.invalid');
  const repo = Repo.create();
  expect(repo.patchdesk(['fetch', 'https://host.invalid/mail']).stderr).toContain(
    "the proxy's address cannot be read",
  );
  repo.git('config', 'http.proxy', '');
  expect(repo.patchdesk(['fetch', 'https://host.invalid/mail']).stderr).toContain('a test tried to reach');
});
