import type { Git, GitResult, RunOptions } from './runner';

/** Runs a command of the user's config with `args` after it. git starts it, since it has a shell on every system. */
export const runCommand = (
  git: Git,
  command: string,
  args: string[],
  options?: RunOptions,
): Promise<GitResult> =>
  git
    .configured({ 'alias.patchdesk-command': `! ${command}` })
    .attempt(['patchdesk-command', ...args], options);
