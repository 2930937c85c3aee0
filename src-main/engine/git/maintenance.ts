import type { Repository } from './repository';

/** Lets git tidy up if it finds that due, as it does after its own commands. */
export async function maintainIfDue({ git, config, version }: Repository): Promise<void> {
  if (config.boolean('maintenance.auto') === false) return;
  // Earlier, gc went into the background by itself.
  const detaches =
    version.atLeast('2.47') &&
    (config.boolean('maintenance.autoDetach') ?? config.boolean('gc.autoDetach') ?? true);
  // The work is done by now, so nothing that happens here is its failure.
  await git
    .attempt(['maintenance', 'run', '--auto', '--quiet', ...(detaches ? ['--detach'] : [])])
    .catch(() => undefined);
}
