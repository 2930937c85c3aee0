import type { Repository } from './repository';

/** Lets git tidy up if it finds that due, as it does after its own commands. */
export async function maintainIfDue({ git, config }: Repository): Promise<void> {
  if (config.boolean('maintenance.auto') === false) return;
  await git.attempt(['maintenance', 'run', '--auto', '--quiet']);
}
