import type { ByteString } from '../bytes';
import type { RepoPath } from '../objects/paths';

export interface HunkLine {
  sign: ' ' | '+' | '-';
  /** With its line end, unless the patch says that it has none. */
  text: ByteString;
  /** Its line in the patch, from 1. */
  patchLine: number;
}

export interface Hunk {
  oldStart: number;
  oldCount: number;
  newStart: number;
  newCount: number;
  /** How many of its lines are on both sides. */
  context: number;
  /** The line of its `@@` header in the patch, from 1. */
  patchLine: number;
  /** As it stood in the patch, header included. */
  source: ByteString;
  /** The signs in `source` mean their opposites. */
  reversed?: boolean;
}

export interface BinaryHunk {
  method: 'literal' | 'delta';
  data: Buffer;
}

export interface FilePatch {
  /** `unstated` is a traditional diff that creates its file if it is missing, and changes it otherwise. */
  kind: 'modify' | 'create' | 'delete' | 'rename' | 'copy' | 'unstated';
  /** For a file that is created or deleted, both paths are its path. */
  oldPath: RepoPath;
  newPath: RepoPath;
  oldMode?: number;
  newMode?: number;
  /** From the `index` line, and usually abbreviated. */
  oldId?: string;
  newId?: string;
  /** The percentage of a `similarity` or `dissimilarity` line. */
  score?: number;
  /** As it stood in the patch, up to the first hunk. For a binary file, with its data. */
  header: ByteString;
  hunks: Hunk[];
  /** Without `forward`, the patch says only that the files differ. */
  binary?: { forward?: BinaryHunk; reverse?: BinaryHunk };
}

export const changesMode = (patch: FilePatch): boolean =>
  patch.oldMode !== undefined && patch.newMode !== undefined && patch.oldMode !== patch.newMode;

export const pathsOf = (patches: FilePatch[]): RepoPath[] => [
  ...new Set(patches.flatMap((patch) => [patch.oldPath, patch.newPath])),
];

export function countChanges(patch: FilePatch): { added: number; removed: number } {
  const counts = { added: 0, removed: 0 };
  for (const { oldCount, newCount, context } of patch.hunks) {
    counts.added += newCount - context;
    counts.removed += oldCount - context;
  }
  return counts;
}

/** The hunk's lines before it applies. */
export const preimageOf = (lines: HunkLine[]): HunkLine[] => lines.filter((line) => line.sign !== '+');

export const postimageOf = (lines: HunkLine[]): HunkLine[] => lines.filter((line) => line.sign !== '-');
