import type { FilePatch, Hunk } from './model';

const OPPOSITE_KIND: Partial<Record<FilePatch['kind'], FilePatch['kind']>> = {
  create: 'delete',
  delete: 'create',
};

function reverseHunk(hunk: Hunk): Hunk {
  return {
    ...hunk,
    oldStart: hunk.newStart,
    oldCount: hunk.newCount,
    newStart: hunk.oldStart,
    newCount: hunk.oldCount,
    reversed: !hunk.reversed,
  };
}

/** The patch that takes `patch` back. */
export function reversePatch(patch: FilePatch): FilePatch {
  // The mode on an `index` line holds for both sides.
  const keepsMode = patch.newMode === undefined && patch.kind !== 'delete';
  return {
    kind: OPPOSITE_KIND[patch.kind] ?? patch.kind,
    oldPath: patch.newPath,
    newPath: patch.oldPath,
    oldMode: keepsMode ? patch.oldMode : patch.newMode,
    newMode: keepsMode ? undefined : patch.oldMode,
    oldId: patch.newId,
    newId: patch.oldId,
    score: patch.score,
    header: patch.header,
    hunks: patch.hunks.map(reverseHunk),
    binary: patch.binary && { forward: patch.binary.reverse, reverse: patch.binary.forward },
  };
}
