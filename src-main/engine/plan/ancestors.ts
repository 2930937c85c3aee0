import { toText } from '../bytes';
import type { ObjectStore } from '../git/object-store';
import { type ObjectId, idLength } from '../objects/object';
import { MODE, type RepoPath } from '../objects/paths';
import type { TreeEntry } from '../objects/tree';
import { linesOf } from '../patch/hunks';
import { type FilePatch, preimageOf } from '../patch/model';
import { Problem } from '../problem';
import { gitlinkId } from './tree-files';

/** The files that the patch was made from, as its `index` lines name them. `current` stands in for a file whose content it leaves alone. */
export async function ancestorEntries(
  store: ObjectStore,
  files: FilePatch[],
  current: (path: RepoPath) => Promise<TreeEntry | undefined>,
): Promise<Map<RepoPath, TreeEntry>> {
  const entries = new Map<RepoPath, TreeEntry>();
  for (const file of files) {
    if (file.kind === 'create' || entries.has(file.oldPath)) continue;
    const mode = file.oldMode ?? MODE.file;
    const id =
      mode === MODE.gitlink
        ? gitlinkId(store, preimageOf(file.hunks.flatMap(linesOf))[0]?.text ?? '')
        : await ancestorBlob(store, file);
    const unchanged = !id && file.hunks.length === 0 ? await current(file.oldPath) : undefined;
    const entry = id ? { mode, id } : unchanged && { mode: file.oldMode ?? unchanged.mode, id: unchanged.id };
    if (!entry) throw missingAncestor(file);
    entries.set(file.oldPath, entry);
  }
  return entries;
}

/** As for git, a partial clone can fetch a version only by its whole ID. */
async function ancestorBlob(store: ObjectStore, { oldId = '' }: FilePatch): Promise<ObjectId | undefined> {
  const blob = await store.findBlob(oldId);
  if (blob || !store.repository.config.isPartialClone || oldId.length !== idLength(store.algorithm))
    return blob?.id;
  try {
    return (await store.fetch(oldId)).id;
  } catch (error) {
    if (error instanceof Problem && error.kind === 'git') return undefined;
    throw error;
  }
}

function missingAncestor({ oldPath, oldId }: FilePatch): Problem {
  const reason = oldId
    ? `this repository lacks the version of ${toText(oldPath)} that the patch was made from (${oldId})`
    : `the patch does not say which version of ${toText(oldPath)} it was made from`;
  return new Problem('no-ancestor', `A three-way merge is not possible: ${reason}.`);
}
