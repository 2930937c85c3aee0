import { createHash } from 'node:crypto';
import type { FileContents, FileView, HunkView, LinePlace } from '../../../../shared/diff';
import { toText } from '../../../engine/bytes';
import type { FileResult } from '../../../engine/patch/apply-files';
import { linesOf } from '../../../engine/patch/hunks';
import { type FilePatch, countChanges } from '../../../engine/patch/model';
import type { ContentCache } from './content-cache';
import { binarySide, hunkContents, wholeContents } from './contents';

export function tokenFor(...parts: (Buffer | string | undefined)[]): string {
  const hash = createHash('sha1');
  for (const part of parts) hash.update(`${part?.length}:`).update(part ?? '');
  return hash.digest('hex');
}

export interface ShownPatch {
  patch: FilePatch;
  /** How it fared on the branch. */
  onBranch?: FileResult;
  /** How it fared on the author's own version, where a three-way merge has found that. */
  onAncestor?: FileResult;
}

export function patchFileView(cache: ContentCache, { patch, onBranch, onAncestor }: ShownPatch): FileView {
  const result = [onBranch, onAncestor].find((candidate) => candidate && !candidate.error);
  const token = result
    ? cache.offer(
        tokenFor(result.before?.id ?? result.before?.content.whole(), result.after?.content.whole()),
        () => wholeContents(result.before?.content.whole(), result.after?.content.whole()),
      )
    : cache.offer(tokenFor(patch.header, ...patch.hunks.map(({ source }) => source)), () =>
        contentsWithoutFile(patch),
      );
  const isWholeInPatch = patch.kind === 'create' || patch.kind === 'delete';
  const { hunks, places } = layOut(patch, result, isWholeInPatch);
  return {
    ...describeFile(patch),
    oldMode: result?.before?.mode ?? patch.oldMode,
    newMode: result?.after?.mode ?? patch.newMode,
    token,
    context: result === onAncestor && result ? 'author' : result || isWholeInPatch ? 'branch' : 'hunks',
    hunks: hunks.map((hunk, index) => ({
      ...hunk,
      fits: !onBranch || index >= onBranch.placements.length || onBranch.placements[index] !== undefined,
    })),
    places,
    checks: [],
  };
}

export function describeFile(
  patch: FilePatch,
): Pick<FileView, 'kind' | 'path' | 'oldPath' | 'oldMode' | 'newMode' | 'binary' | 'added' | 'removed'> {
  const { kind, oldPath, newPath, oldMode, newMode, binary } = patch;
  return {
    kind: kind === 'unstated' ? 'modify' : kind,
    path: toText(newPath),
    oldPath: toText(oldPath),
    oldMode,
    newMode,
    binary: binary !== undefined,
    ...countChanges(patch),
  };
}

function contentsWithoutFile({ kind, binary, hunks }: FilePatch): FileContents {
  if (binary) {
    const [before, after] = [binary.reverse, binary.forward].map((hunk) =>
      hunk?.method === 'literal' ? binarySide(hunk.data) : undefined,
    );
    return {
      kind: 'binary',
      before: kind === 'create' ? undefined : before,
      after: kind === 'delete' ? undefined : after,
    };
  }
  if (kind !== 'create' && kind !== 'delete') return hunkContents(hunks);
  const content = Buffer.from(
    hunks
      .flatMap(linesOf)
      .map(({ text }) => text)
      .join(''),
    'latin1',
  );
  return kind === 'create' ? wholeContents(undefined, content) : wholeContents(content, undefined);
}

/** Where each line of the patch stands in the two texts that are shown. */
function layOut(
  patch: FilePatch,
  result: FileResult | undefined,
  isWholeInPatch: boolean,
): { hunks: Omit<HunkView, 'fits'>[]; places: LinePlace[] } {
  const places: LinePlace[] = [];
  let [before, after] = [0, 0];
  const hunks = patch.hunks.map((hunk, index) => {
    const lines = linesOf(hunk);
    const start = result?.placements[index]?.line;
    if (start !== undefined) [before, after] = [start - 1 - (after - before), start - 1];
    else if (!isWholeInPatch) [before, after] = [before + 1, after + 1];
    const line =
      after +
      1 +
      Math.max(
        lines.findIndex(({ sign }) => sign !== ' '),
        0,
      );
    for (const { sign, patchLine } of lines) {
      if (sign !== '+') before++;
      if (sign !== '-') after++;
      places.push({ patchLine, sign, before, after });
    }
    return { line, size: lines.length };
  });
  return { hunks, places };
}
