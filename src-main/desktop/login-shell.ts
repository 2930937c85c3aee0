import { execFile } from 'node:child_process';

const PATIENCE_MILLISECONDS = 3000;
const MARK = 'patchdesk-environment';
const VARIABLES = ['PATH', 'SSH_AUTH_SOCK', 'GNUPGHOME'];

/**
 * What the user has set of these variables in a terminal. An app that macOS starts gets none of that, and so would miss
 * the user's git, gpg and git-lfs, what their hooks call, and the keys that they sign with.
 */
export function loginShellVariables(env: NodeJS.ProcessEnv): Promise<Record<string, string>> {
  return new Promise((resolve) => {
    const options = { env, timeout: PATIENCE_MILLISECONDS, killSignal: 'SIGKILL' } as const;
    const command = VARIABLES.map((name) => `echo ${MARK} ${name}; /usr/bin/printenv ${name}; echo`).join(
      '; ',
    );
    // Start-up files may print anything, and may wait for input.
    const shell = execFile(env.SHELL ?? '/bin/zsh', ['-i', '-l', '-c', command], options, (_, output) => {
      const found = output.matchAll(new RegExp(`${MARK} (\\w+)\\n(.+)\\n`, 'g'));
      resolve(Object.fromEntries(Array.from(found, ([, name = '', value = '']) => [name, value])));
    });
    shell.stdin?.end();
  });
}
