/** How to reach one address: git's `http.*` config, and the variables that curl reads. */
import { existsSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { rootCertificates } from 'node:tls';
import { readIfPresent } from '../files';
import { Config } from '../git/config';
import type { Surroundings } from '../git/repository';
import { Problem, asProblem } from '../problem';

export interface Route {
  proxy?: URL;
  /** The authorities to trust. */
  ca?: (Buffer | string)[];
  /** A connection ends when so few bytes come in so many seconds. */
  patience: { seconds: number; bytes: number };
}

const DEFAULT_SECONDS = 30;
const DEFAULT_BYTES_A_SECOND = 100;

/** With git's units: k, m and g. */
export function numberIn(config: Config, key: string): number | undefined {
  const value = config.string(key);
  if (value === undefined) return undefined;
  const [, digits, unit = ''] = /^(\d+)([kmg]?)$/i.exec(value) ?? [];
  if (!digits) throw new Problem('usage', `invalid value for '${key}': '${value}'`, ['Give a number.']);
  return Number(digits) * 1024 ** ['', 'k', 'm', 'g'].indexOf(unit.toLowerCase()) || undefined;
}

/** git decides which `http.<url>.*` keys hold for an address. */
async function configFor({ git, config }: Surroundings, url: URL): Promise<Config> {
  if (!config.entries.some(([key]) => /^http\..+\./.test(key))) return config;
  const address = `${url.protocol}//${url.host}${url.pathname}`;
  const { stdout } = await git
    .with({ GIT_CONFIG: undefined })
    .attempt(['config', '-z', '--get-urlmatch', 'http', address]);
  const records = stdout.toString().split('\0').slice(0, -1);
  return new Config(
    records.map((record) => record.split('\n')).map(([key = '', value = null]) => [key, value]),
  );
}

const variable = (name: string): string | undefined => process.env[name] || process.env[name.toUpperCase()];

function isExempt({ hostname, host }: URL): boolean {
  return (variable('no_proxy') ?? '')
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean)
    .map((entry) => entry.replace(/^\*?\./, ''))
    .some(
      (entry) =>
        ['*', host, hostname.replace(/[[\]]/g, '')].includes(entry) || `.${hostname}`.endsWith(`.${entry}`),
    );
}

function proxyFor(config: Config, url: URL): URL | undefined {
  const scheme = url.protocol.slice(0, -1);
  const configured = scheme.startsWith('http') ? config.string('http.proxy') : undefined;
  const proxy = configured ?? variable(`${scheme}_proxy`) ?? variable('all_proxy');
  if (!proxy || isExempt(url)) return undefined;
  const address = proxy.includes('://') ? proxy : `http://${proxy}`;
  if (urlIn(address) && /^(https?|socks(4a?|5h?)?):/i.test(address)) return new URL(address);
  throw new Problem('usage', "the proxy's address cannot be read", [
    'Check http.proxy, and the variable https_proxy.',
  ]);
}

let usual: (Buffer | string)[] | undefined;

/** Node's, and those of the system where it keeps them in a file, as git trusts those. */
export function usualAuthorities(): (Buffer | string)[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const bundles = [
    '/etc/ssl/certs/ca-certificates.crt',
    '/etc/pki/tls/certs/ca-bundle.crt',
    '/etc/ssl/cert.pem',
  ];
  const files = [[SSL_CERT_FILE, ...bundles].find((path) => path && existsSync(path)), NODE_EXTRA_CA_CERTS];
  return (usual ??= [...rootCertificates, ...files.flatMap((path) => (path && readIfPresent(path)) || [])]);
}

function authorities(config: Config): (Buffer | string)[] {
  const path = process.env.GIT_SSL_CAINFO || config.string('http.sslCAInfo');
  try {
    return path ? [readFileSync(path.replace(/^~(?=\/)/, homedir()))] : usualAuthorities();
  } catch (error) {
    throw new Problem(
      'usage',
      `the file that http.sslCAInfo names cannot be read: ${asProblem(error).message}`,
    );
  }
}

export async function routeTo(surroundings: Surroundings, url: URL): Promise<Route> {
  const config = await configFor(surroundings, url);
  const seconds = numberIn(config, 'http.lowSpeedTime') ?? DEFAULT_SECONDS;
  return {
    proxy: proxyFor(config, url),
    ca: url.protocol === 'http:' ? undefined : authorities(config),
    patience: {
      seconds,
      bytes: seconds * (numberIn(config, 'http.lowSpeedLimit') ?? DEFAULT_BYTES_A_SECOND),
    },
  };
}

export function urlIn(text: string, base?: URL): URL | undefined {
  try {
    return new URL(text, base);
  } catch {
    return undefined;
  }
}
