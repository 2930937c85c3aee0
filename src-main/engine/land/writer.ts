/** The git that is writing for a landing. It lives on if we alone are killed, and recovery must not race it. */
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { readIfPresent, removeIfPresent } from '../files';
import { type Repository, ownPath } from '../git/repository';
import { Problem } from '../problem';
import { type JournalEntry, isAlive } from './journal';

const PATIENCE_MILLISECONDS = 10_000;
const POLL_MILLISECONDS = 50;
// Later, its number is more likely another process's.
const LONGEST_LIFE_MILLISECONDS = 60 * 60 * 1000;

const notePath = (repository: Repository): string => ownPath(repository, 'writer');

export function noteWriter(repository: Repository, { token }: JournalEntry, pid: number): void {
  try {
    writeFileSync(notePath(repository), `${token} ${pid}\n`);
  } catch {
    // git is at work by now, so this must not fail the landing. A full disk will be named by a later write.
  }
}

export const forgetWriter = (repository: Repository): void => removeIfPresent(notePath(repository));

export async function outwaitWriter(repository: Repository, { token, owner }: JournalEntry): Promise<void> {
  const [noted, pid] = readIfPresent(notePath(repository))?.toString().split(' ') ?? [];
  if (noted !== token || !(Number(pid) > 0) || Date.now() - owner.startedAt > LONGEST_LIFE_MILLISECONDS)
    return;
  for (let waited = 0; isAlive({ ...owner, pid: Number(pid) }); waited += POLL_MILLISECONDS) {
    if (waited >= PATIENCE_MILLISECONDS) {
      throw new Problem(
        'busy',
        `the git that the interrupted apply started (process ${Number(pid)}) is still at work`,
        ['Wait for it, or end it, and try again.'],
      );
    }
    await sleep(POLL_MILLISECONDS);
  }
}
