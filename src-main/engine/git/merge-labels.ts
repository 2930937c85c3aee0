/** git names the sides of a merge by their commits, in markers, in messages and in the names of files that it moves aside. */
import { type ByteString, toBuffer, toByteString } from '../bytes';
import type { ObjectId } from '../objects/object';
import { MODE, type RepoPath, fileType } from '../objects/paths';
import type { MergeResult, MergeSides } from './merge-output';
import type { ObjectStore } from './object-store';
import { type TreeEdits, diffTrees, editTree, fileEntryAt } from './trees';

export interface Sides {
  trees: MergeSides<ObjectId>;
  commits: MergeSides<ObjectId>;
  labels: MergeSides<ByteString>;
  /** What the conflict markers have in place of `commits`. */
  markers?: MergeSides<string>;
}

const SIDES = ['ancestor', 'ours', 'theirs'] as const;

export async function relabel(store: ObjectStore, merged: MergeResult, sides: Sides): Promise<MergeResult> {
  const { commits, labels } = sides;
  const named = (text: ByteString, theirs = labels.theirs): ByteString =>
    text.replaceAll(commits.ours, () => labels.ours).replaceAll(commits.theirs, () => theirs);
  const ancestorMarker = new RegExp(`^(\\|{7,} )${commits.ancestor.slice(0, 4)}[0-9a-f]*`, 'gm');
  const renamed = (path: ByteString): ByteString =>
    named(
      path,
      labels.theirs
        .replace(/[^\w -]/g, '_')
        .slice(0, 60)
        .trim(),
    );

  const edits: TreeEdits = new Map();
  for (const path of new Set(merged.stages.map((stage) => stage.path))) {
    let entry = await fileEntryAt(store, merged.tree, path);
    if (!entry) continue;
    if (fileType(entry.mode) === fileType(MODE.file)) {
      const marked = await withFormerPaths(
        store,
        withCommitsAsMarkers(toByteString(await store.read(entry.id)), sides),
        path,
        merged,
        sides,
      );
      const content = named(marked).replace(ancestorMarker, (_, marker: string) => marker + labels.ancestor);
      entry = { mode: entry.mode, id: store.add('blob', toBuffer(content)) };
    }
    edits.set(path, undefined).set(renamed(path), entry);
  }
  return {
    clean: merged.clean,
    tree: edits.size > 0 ? await editTree(store, merged.tree, edits) : merged.tree,
    stages: merged.stages.map((stage) => ({ ...stage, path: renamed(stage.path) })),
    messages: merged.messages.map((message) => named(message)),
  };
}

function withCommitsAsMarkers(content: ByteString, { commits, markers }: Sides): ByteString {
  return markers
    ? SIDES.reduce((text, side) => text.replaceAll(markers[side], commits[side]), content)
    : content;
}

/** In a renamed file git's markers also name each side's path, which it does not tell a driver. */
async function withFormerPaths(
  store: ObjectStore,
  content: ByteString,
  path: RepoPath,
  { stages }: MergeResult,
  { trees, commits }: Sides,
): Promise<ByteString> {
  const ancestorId = stages.find((entry) => entry.path === path && entry.stage === 1)?.id;
  const isUnnamed = new RegExp(` ${commits.ours}\r?\n`).test(content);
  if (!ancestorId || !isUnnamed || (await fileEntryAt(store, trees.ancestor, path))) return content;
  const former = (await diffTrees(store, undefined, trees.ancestor)).find(
    ({ after }) => after?.id === ancestorId,
  );
  if (!former) return content;
  let labelled = content;
  for (const side of SIDES) {
    const own = (await fileEntryAt(store, trees[side], path)) ? path : former.path;
    labelled = labelled.replaceAll(commits[side], () => `${commits[side]}:${own}`);
  }
  return labelled;
}
