import { join } from 'node:path';
import { statIfPresent } from '../files';
import type { Repository } from './repository';

/** Runs `git rerere` where it is switched on. Returns what it said. */
export async function rerere({ git, config, commonDir }: Repository, args: string[] = []): Promise<string> {
  const enabled =
    config.boolean('rerere.enabled') ?? statIfPresent(join(commonDir, 'rr-cache')) !== undefined;
  return enabled ? (await git.attempt(['rerere', ...args])).stderr : '';
}
