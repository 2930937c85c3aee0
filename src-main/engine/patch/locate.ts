import { type ByteString, isBlank } from '../bytes';
import type { Image } from './image';

export interface Search {
  preimage: ByteString[];
  /** Where the hunk says that it belongs, from 0. */
  expectedIndex: number;
  mustStartFile: boolean;
  mustEndFile: boolean;
  /** Lets blank lines of the preimage hang over the end of a file that has already lost them. */
  allowsBlankOverhang: boolean;
  allowsOverlap: boolean;
  /** A looser comparison, for lines that are not equal. */
  resembles?: (fileLine: ByteString, patchLine: ByteString) => boolean;
}

export interface Match {
  index: number;
  exact: boolean;
}

/** The match nearest to the expected place; of two as near, the later. */
export function locate(image: Image, search: Search): Match | undefined {
  let origin = Math.min(Math.max(search.expectedIndex, 0), image.length);
  if (search.mustStartFile) origin = 0;
  else if (search.mustEndFile) origin = Math.max(image.length - search.preimage.length, 0);

  const reach = search.mustStartFile ? 0 : Math.max(origin, image.length - origin);
  for (let distance = 0; distance <= reach; distance++) {
    const match =
      matchAt(image, origin + distance, search) ??
      (distance > 0 && matchAt(image, origin - distance, search));
    if (match) return match;
  }
  return undefined;
}

function hasLengthsOf(preimage: ByteString[], image: Image, index: number): boolean {
  for (let offset = 0; offset < preimage.length && index + offset < image.length; offset++)
    if (image.lengthAt(index + offset) !== preimage[offset]?.length) return false;
  return true;
}

function matchAt(image: Image, index: number, search: Search): Match | undefined {
  const { preimage } = search;
  const room = image.length - index;
  if (index < 0 || room < 0 || (search.mustEndFile && preimage.length < room)) return undefined;
  const overhangs = preimage.length > room;
  if (overhangs && !search.allowsBlankOverhang) return undefined;

  if (!search.resembles && !hasLengthsOf(preimage, image, index)) return undefined;

  let exact = !overhangs;
  for (let offset = 0; offset < preimage.length && offset < room; offset++) {
    if (image.isPatched(index + offset) && !search.allowsOverlap) return undefined;
    const [fileLine, patchLine] = [image.lineAt(index + offset), preimage[offset] ?? ''];
    if (fileLine === patchLine) continue;
    if (!search.resembles?.(fileLine, patchLine)) return undefined;
    exact = false;
  }
  if (overhangs && (preimage.slice(0, room).every(isBlank) || !preimage.slice(room).every(isBlank)))
    return undefined;
  return { index, exact };
}
