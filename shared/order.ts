import type { Edits } from './choice';

/** The patches as the user has arranged them. */
export function inChosenOrder<T>(patches: T[], editsOf: (patch: T) => Edits | undefined): T[] {
  return patches
    .map((patch, index) => ({ patch, position: editsOf(patch)?.position ?? index }))
    .sort((first, second) => first.position - second.position)
    .map(({ patch }) => patch);
}
