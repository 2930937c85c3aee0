import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { run } from './project.js';

/** Each Debian package that the tests need, and a shell command that succeeds where it is there. */
const NEEDED = {
  git: 'command -v git',
  'git-email': 'test -x "$(git --exec-path)/git-send-email"',
  b4: 'command -v b4',
  stgit: 'command -v stg',
  mercurial: 'command -v hg',
  gnupg: 'command -v gpg',
  'openssh-client': 'command -v ssh-keygen',
  chromium: 'command -v chromium',
  ...(process.platform === 'linux' && {
    xvfb: 'command -v xvfb-run',
    xauth: 'command -v xauth',
    'libgtk-3-0': '/sbin/ldconfig -p | grep -q libgtk-3',
  }),
};

export function requireSystemPackages() {
  const missing = Object.entries(NEEDED)
    .filter(([, check]) => spawnSync('sh', ['-c', check]).status !== 0)
    .map(([name]) => name);
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) {
    console.error(`The tests need more programs. On Debian:\n  sudo apt-get install ${missing.join(' ')}`);
    process.exit(1);
  }
  console.log(`Installing ${missing.join(', ')}…`);
  process.env.DEBIAN_FRONTEND = 'noninteractive';
  run('apt-get', ['update', '-qq']);
  run('apt-get', ['install', '-y', '-qq', '-o', 'Dpkg::Use-Pty=0', ...missing]);
}
