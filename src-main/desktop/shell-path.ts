import { execFile } from 'node:child_process';

const PATIENCE_MILLISECONDS = 3000;
const MARK = 'patchdesk-environment';

/**
 * The PATH that the user has in a terminal. An app that macOS starts gets only the system's folders, and so would miss
 * the user's git, gpg and git-lfs, and what their hooks call.
 */
export function loginShellPath(env: NodeJS.ProcessEnv): Promise<string | undefined> {
  return new Promise((resolve) => {
    const options = { env, timeout: PATIENCE_MILLISECONDS, killSignal: 'SIGKILL' } as const;
    const command = `echo ${MARK}; /usr/bin/printenv PATH`;
    // Start-up files may print anything, and may wait for input.
    const shell = execFile(env.SHELL ?? '/bin/zsh', ['-i', '-l', '-c', command], options, (_, output) =>
      resolve(new RegExp(`${MARK}\\n(.+)\\n`).exec(output)?.[1]),
    );
    shell.stdin?.end();
  });
}
