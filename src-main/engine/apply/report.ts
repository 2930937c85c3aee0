import { counted } from '../../../shared/words';
import { toText } from '../bytes';
import { quotePath } from '../objects/quoting';
import type { FileResult } from '../patch/apply-files';
import type { FilePatch } from '../patch/model';

export function patchName({ oldPath, newPath }: FilePatch): string {
  return oldPath === newPath ? quotePath(newPath) : `${quotePath(oldPath)} => ${quotePath(newPath)}`;
}

/** git's own lines about a file that does not apply, which scripts look for. */
export function failureLines({ patch, placements, error }: FileResult): string[] {
  const failed = patch.hunks.filter((_, index) => index < placements.length && !placements[index]);
  return [
    ...failed
      .slice(0, error ? 1 : undefined)
      .map((hunk) => `error: patch failed: ${toText(patch.oldPath)}:${hunk.oldStart}`),
    ...(error ? [`error: ${error}`] : []),
  ];
}

/** Where hunks went, if not where they said. Offsets are told only when `verbose`. */
export function placementLines({ placements }: FileResult, verbose: boolean): string[] {
  return placements.flatMap((placement, index) => {
    if (!placement) return [];
    const { line, offset, reducedContext: context } = placement;
    const distance = `${offset} ${Math.abs(offset) === 1 ? 'line' : 'lines'}`;
    return [
      ...(verbose && offset !== 0 ? [`Hunk #${index + 1} succeeded at ${line} (offset ${distance}).`] : []),
      ...(context
        ? [`Context reduced to (${context.leading}/${context.trailing}) to apply fragment at ${line}`]
        : []),
    ];
  });
}

export function rejectLines({ patch, placements }: FileResult): string[] {
  const rejects = placements.filter((placement) => !placement).length;
  if (rejects === 0) return [`Applied patch ${patchName(patch)} cleanly.`];
  return [
    `Applying patch ${patchName(patch)} with ${counted(rejects, 'reject')}...`,
    ...placements.map((placement, index) =>
      placement ? `Hunk #${index + 1} applied cleanly.` : `Rejected hunk #${index + 1}.`,
    ),
  ];
}
