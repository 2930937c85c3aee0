import { type Repository, durablyIn, ownPath } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { type StoredFormat, readStored, writeStored } from '../stored';

/** A finished apply, which Undo can take back. */
export interface FinishedApply {
  ref: string;
  /** Absent if the branch was unborn. */
  before?: ObjectId;
  after: ObjectId;
}

const MOST_REMEMBERED = 50;

const LOG_FORMAT: StoredFormat<{ applies: FinishedApply[] }> = {
  version: 1,
  isValid: (fields): fields is { applies: FinishedApply[] } =>
    Array.isArray(fields.applies) &&
    fields.applies.every(
      (apply: Partial<FinishedApply> | null) =>
        typeof apply?.ref === 'string' && typeof apply.after === 'string',
    ),
};

const logPath = (repository: Repository): string => ownPath(repository, 'applies.json');

/** Oldest first. */
export function finishedApplies(repository: Repository): FinishedApply[] {
  return readStored(logPath(repository), LOG_FORMAT)?.applies ?? [];
}

function others(repository: Repository, { ref, after }: FinishedApply): FinishedApply[] {
  return finishedApplies(repository).filter((apply) => apply.ref !== ref || apply.after !== after);
}

export function rememberApply(repository: Repository, apply: FinishedApply): void {
  writeStored(
    logPath(repository),
    LOG_FORMAT,
    {
      applies: [...others(repository, apply), apply].slice(-MOST_REMEMBERED),
    },
    durablyIn(repository),
  );
}

export function forgetApply(repository: Repository, apply: FinishedApply): void {
  writeStored(logPath(repository), LOG_FORMAT, { applies: others(repository, apply) }, durablyIn(repository));
}
