/** A stopped merge, shown as a stopped patch is. */
import type { StopView } from '../../../shared/api/conflict';
import { firstLine, toText } from '../../engine/bytes';
import { Disk } from '../../engine/git/disk';
import type { IndexEntry } from '../../engine/git/index-file';
import { withObjectStore } from '../../engine/git/object-store';
import type { Head } from '../../engine/git/refs';
import type { Repository } from '../../engine/git/repository';
import type { Status } from '../../engine/git/status';
import { listKept } from '../../engine/land/kept';
import { planMerge } from '../../engine/merge/forecast';
import { type MergeNote, storedMessage } from '../../engine/merge/state';
import { stopFile, whyNotResolved } from './stop-view';

let last: { key: string; stages: IndexEntry[] } | undefined;

/** The index forgets them as files are resolved. They are asked for after each edit, and a large merge takes a while. */
export async function mergeStages(
  repository: Repository,
  head: Head,
  { theirs }: MergeNote,
): Promise<IndexEntry[]> {
  const key = JSON.stringify([repository.gitDir, head.commit, theirs]);
  if (last?.key !== key)
    last = {
      key,
      stages: (await withObjectStore(repository, (store) => planMerge(store, head, theirs))).stages,
    };
  return last.stages;
}

export async function mergeStopView(
  repository: Repository,
  note: MergeNote,
  head: Head,
  status: Status,
): Promise<StopView> {
  const conflicted = new Set([
    ...(await mergeStages(repository, head, note)).map(({ path }) => path),
    ...status.unmerged,
  ]);
  // A large merge stages thousands of files that need no look.
  const paths = new Set([...conflicted, ...status.staged.filter((path) => status.edited.has(path))]);
  const files = Array.from(paths, (path) => stopFile(repository, path, status, conflicted.has(path)));
  const [disk, written] = [new Disk(repository), new Set(note.written)];
  const isTyped = (path: string): boolean =>
    [disk.fileAt(path) ?? []].flat().some((file) => !written.has(disk.idOf(file)));
  return {
    ...{ mailId: note.mailId, isMerge: true, subject: toText(firstLine(storedMessage(repository))) },
    ...{
      kind: conflicted.size > 0 ? 'conflict' : 'retryable',
      files,
      failedHunks: [],
      canApplyFitting: false,
    },
    whyNotContinue: whyNotResolved(files),
    hasEdits: files.some(({ state, key }) => state !== 'conflict' || isTyped(key)),
    abortsTo: head.commit,
    keptName: (await listKept(repository)).find(({ mailId }) => mailId === note.mailId)?.name,
  };
}
