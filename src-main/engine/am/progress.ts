/** What a stopped run has done so far, which git's own state does not say. */
import { type ByteString, firstLine } from '../bytes';
import { Disk } from '../git/disk';
import { withObjectStore } from '../git/object-store';
import { type Head, commitsBetween, readHead, updateRefs } from '../git/refs';
import { type Repository, durablyIn } from '../git/repository';
import { stagedPaths } from '../git/status';
import { parseCommit } from '../objects/commit';
import type { ObjectId } from '../objects/object';
import type { AmOptions } from '../plan/options';
import { readPatchMail, subjectOf } from '../plan/patch-mail';
import { Problem, orProblem } from '../problem';
import { type StoredFormat, readStored, writeStored } from '../stored';
import type { Session } from './session';

export interface Progress {
  /** Where the run left HEAD. */
  ref: string;
  tip?: ObjectId;
  /** Whether its commits were all made from mails alone, so that dropping them loses no work. */
  plain: boolean;
  /** The blobs and files that the stop wrote, which are no work either. */
  written: ObjectId[];
}

const FILE = 'patchdesk-progress';

const PROGRESS_FORMAT: StoredFormat<Progress> = {
  version: 1,
  isValid: (fields): fields is Record<string, unknown> & Progress =>
    typeof fields.ref === 'string' && typeof fields.plain === 'boolean' && Array.isArray(fields.written),
};

/** Without it, as for a run of git's, everything counts as the user's work. So a damaged one does no harm. */
export function readProgress(session: Session): Progress | undefined {
  const progress = orProblem(() => readStored(session.path(FILE), PROGRESS_FORMAT));
  return progress instanceof Problem ? undefined : progress;
}

/** Notes that HEAD is where the run has put it. */
export function noteProgress(
  repository: Repository,
  session: Session,
  head: Head,
  changes: Partial<Progress> = {},
): void {
  const { plain = false, written = [] } = { ...readProgress(session), ...changes };
  const progress = { ref: head.ref, tip: head.commit, plain, written };
  writeStored(session.path(FILE), PROGRESS_FORMAT, progress, durablyIn(repository));
}

/** Call once a stop has written its files. `blobs` are what it has staged. */
export async function noteWritten(
  repository: Repository,
  session: Session,
  head: Head,
  blobs: ObjectId[],
): Promise<void> {
  const disk = new Disk(repository);
  const files = (await stagedPaths(repository, head.tree)).flatMap((path) => disk.fileAt(path) ?? []);
  noteProgress(repository, session, head, {
    written: [...new Set([...blobs, ...files.map((file) => disk.idOf(file))])],
  });
}

/**
 * Call before a stopped run goes on. If the user has made commits or changed the branch meanwhile, the run counts from
 * here on, so that Undo does not take their commits for its own.
 */
export async function catchUp(repository: Repository, session: Session, options: AmOptions): Promise<void> {
  const head = await readHead(repository);
  const progress = readProgress(session);
  const tip = progress ? progress.tip : await session.start();
  if (head.commit === tip) return noteProgress(repository, session, head, { plain: progress?.plain ?? true });

  if (!(await isRunsOwn(repository, session, options, tip, head.commit))) {
    if (progress && progress.ref !== head.ref)
      await updateRefs(repository, [{ ref: 'ORIG_HEAD', to: head.commit }], 'am');
    session.startAnewAt(head.commit);
  }
  noteProgress(repository, session, head, { plain: false });
}

/** git may have carried the run on, or the user may have committed or amended a patch by hand. */
async function isRunsOwn(
  repository: Repository,
  session: Session,
  options: AmOptions,
  tip: ObjectId | undefined,
  head: ObjectId | undefined,
): Promise<boolean> {
  const start = await session.start();
  if (!head || (start && (await commitsBetween(repository, head, start)).length > 0)) return false;
  const ids = await commitsBetween(repository, tip, head);
  if (ids.length > session.last) return false;
  const subjects = new Set<ByteString>();
  for (let number = 1; number <= session.last; number++) {
    const letter = session.letter(number);
    if (letter) subjects.add(subjectOf(readPatchMail(letter, options, repository)));
  }
  const commits = await withObjectStore(repository, (store) => Promise.all(ids.map((id) => store.read(id))));
  return commits.every((commit) => subjects.has(firstLine(parseCommit(commit).message)));
}
