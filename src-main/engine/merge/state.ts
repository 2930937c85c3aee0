/** A stopped merge is git's own, so `git commit` and `git merge --abort` work on it. Our note says that we began it. */
import { join } from 'node:path';
import { type ByteString, toBuffer, toByteString } from '../bytes';
import { readIfPresent, removeIfPresent, writeAtomically } from '../files';
import type { Head } from '../git/refs';
import { type Repository, durablyIn, ownPath } from '../git/repository';
import type { ObjectId } from '../objects/object';
import { Problem, orProblem } from '../problem';
import { type StoredFormat, readStored, writeStored } from '../stored';

export interface MergeNote {
  before: ObjectId;
  theirs: ObjectId;
  /** The signed tag that leads to `theirs`, and its ID. */
  tag?: { id: ObjectId; text: ByteString };
  /** The pull request or the series that is being merged. */
  mailId: string;
  /** The blobs and files that the stop wrote, which are no work of the user's. */
  written: ObjectId[];
}

const NOTE_FORMAT: StoredFormat<MergeNote> = {
  version: 1,
  isValid: (fields): fields is Record<string, unknown> & MergeNote =>
    [fields.before, fields.theirs, fields.mailId].every((field) => typeof field === 'string') &&
    Array.isArray(fields.written),
};

const notePath = (repository: Repository): string => ownPath(repository, 'merge.json');
export const messagePath = ({ gitDir }: Repository): string => join(gitDir, 'MERGE_MSG');

export const storedMessage = (repository: Repository): ByteString =>
  toByteString(readIfPresent(messagePath(repository)) ?? Buffer.alloc(0));

/** Call once the work tree holds the merge. With MERGE_HEAD alone, a commit would record it and drop all its changes. */
export function noteMerge(repository: Repository, note: MergeNote, message: ByteString): void {
  const durably = durablyIn(repository);
  writeStored(notePath(repository), NOTE_FORMAT, note, durably);
  writeAtomically(messagePath(repository), toBuffer(message), durably);
  // Otherwise git drops HEAD from the parents where it could have fast-forwarded.
  writeAtomically(join(repository.gitDir, 'MERGE_MODE'), 'no-ff', durably);
  writeAtomically(join(repository.gitDir, 'MERGE_HEAD'), `${note.tag?.id ?? note.theirs}\n`, durably);
}

/** Without a note that fits, a merge in progress is git's business. */
export function stoppedMerge(repository: Repository, head: Head): MergeNote | undefined {
  const merging = readIfPresent(join(repository.gitDir, 'MERGE_HEAD'))?.toString().trim();
  const note = merging ? orProblem(() => readStored(notePath(repository), NOTE_FORMAT)) : undefined;
  if (!note || note instanceof Problem) return undefined;
  return note.before === head.commit && (note.tag?.id ?? note.theirs) === merging ? note : undefined;
}

export function forgetMerge(repository: Repository): void {
  for (const name of ['MERGE_HEAD', 'MERGE_MODE', 'MERGE_MSG'])
    removeIfPresent(join(repository.gitDir, name));
  removeIfPresent(notePath(repository));
}
