import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';

/**
 * Each Debian package that the tests need, and a shell command that succeeds where it is there.
 * @type {Record<string, string>}
 */
const NEEDED = {
  git: 'command -v git',
  'git-email': 'test -x "$(git --exec-path)/git-send-email"',
  'libmailtools-perl': 'perl -MMail::Address -e1',
  b4: 'command -v b4',
  stgit: 'command -v stg',
  mercurial: 'command -v hg',
  gnupg: 'command -v gpg',
  'openssh-client': 'command -v ssh-keygen',
  openssl: 'command -v openssl',
  chromium: 'command -v chromium',
  ...(process.platform === 'linux' && {
    xvfb: 'command -v xvfb-run',
    xauth: 'command -v xauth',
    dpkg: 'command -v dpkg-deb',
    'xz-utils': 'command -v xz',
    'shared-mime-info': 'command -v update-mime-database',
    procps: 'command -v ps',
    'libgtk-3-0': '/sbin/ldconfig -p | grep -q libgtk-3',
  }),
};

/** Servers and oracles. Without one its tests are skipped, except in CI. */
export const OPTIONAL = {
  'public-inbox': {
    check:
      'command -v public-inbox-httpd && perl -MSearch::Xapian -MDBD::SQLite -MPlack::Middleware::ReverseProxy -e1',
    also: [
      'libsearch-xapian-perl',
      'libdbd-sqlite3-perl',
      'libplack-perl',
      'libplack-middleware-reverseproxy-perl',
    ],
    tests: '"a public-inbox"',
  },
  'dovecot-imapd': {
    check:
      'test "$(id -u)" = 0 && test -x /usr/lib/dovecot/imap && /usr/sbin/dovecot --version | grep -q "^2.3"',
    also: [],
    tests: '"an IMAP folder", which also needs root and Dovecot 2.3',
  },
  'python3-aiosmtpd': {
    check: '/usr/bin/python3 -c "import aiosmtpd" && perl -MAuthen::SASL -MIO::Socket::SSL -e1',
    also: ['libauthen-sasl-perl', 'libio-socket-ssl-perl'],
    tests: '"an SMTP server"',
  },
  patatt: { check: 'command -v patatt', also: [], tests: '"patatt"' },
  'python3-dkim': {
    check: '/usr/bin/python3 -c "import dkim, nacl"',
    also: ['python3-nacl'],
    tests: '"DKIM"',
  },
  'groff-base': { check: 'command -v groff', also: [], tests: '"a man page"' },
  fish: { check: 'command -v fish', also: [], tests: '"fish completes"' },
  zsh: { check: 'command -v zsh', also: [], tests: '"zsh completes"' },
};

/** @param {string} check */
const fails = (check) => spawnSync('sh', ['-c', check]).status !== 0;
const lackingOptional = () => Object.entries(OPTIONAL).filter(([, { check }]) => fails(check));

export function requireSystemPackages() {
  const missing = Object.keys(NEEDED).filter((name) => fails(NEEDED[name] ?? ''));
  const wanted = lackingOptional().flatMap(([name, { also }]) => [name, ...also]);
  if (missing.length + wanted.length === 0) return;
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    console.log(`Installing ${[...missing, ...wanted].join(', ')}…`);
    // The second keeps a package from starting its server for the whole machine.
    const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive', SYSTEMD_OFFLINE: '1' };
    /** @param {string[]} args */
    const apt = (...args) =>
      spawnSync('apt-get', ['-y', '-qq', '-o', 'Dpkg::Use-Pty=0', ...args], { env, stdio: 'inherit' });
    apt('update');
    if (missing.length > 0) apt('install', ...missing);
    if (wanted.length > 0) apt('install', '--no-install-recommends', ...wanted);
  }
  const skipped = lackingOptional();
  const lacking = [
    ...missing.filter((name) => fails(NEEDED[name] ?? '')),
    ...(process.env.CI ? skipped.flatMap(([name, { also }]) => [name, ...also]) : []),
  ];
  if (lacking.length > 0) {
    console.error(`The tests need more programs. On Debian:\n  sudo apt-get install ${lacking.join(' ')}`);
    process.exit(1);
  }
  for (const [name, { tests }] of skipped)
    console.log(`Skipped, for want of ${name}: the tests named ${tests}.`);
}
