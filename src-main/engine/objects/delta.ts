/** git's delta format, as gitformat-pack(5) gives it. Packs and binary patches both use it. */
import type { Recipe } from './rope';

export const MAX_BLOB_BYTES = 2 ** 30;
const MAX_INSERT = 0x7f;
const MAX_COPY = 0xffffff;
const COPY_BYTES = 8;

function sizeBytes(size: number): number[] {
  const bytes: number[] = [];
  for (; size > 0x7f; size = Math.floor(size / 0x80)) bytes.push((size & 0x7f) | 0x80);
  return [...bytes, size];
}

export function encodeDelta(baseSize: number, recipe: Recipe): Buffer {
  let [resultSize, room] = [0, 0];
  for (const part of recipe) {
    resultSize += part.length;
    room +=
      'from' in part
        ? Math.ceil(part.length / MAX_COPY) * COPY_BYTES
        : Math.ceil(part.length / MAX_INSERT) + part.length;
  }
  const sizes = [...sizeBytes(baseSize), ...sizeBytes(resultSize)];
  const delta = Buffer.allocUnsafe(sizes.length + room);
  delta.set(sizes);
  let offset = sizes.length;
  for (const part of recipe) {
    const most = 'from' in part ? MAX_COPY : MAX_INSERT;
    for (let done = 0; done < part.length; done += most) {
      const length = Math.min(part.length - done, most);
      delta[offset++] = 'from' in part ? 0xff : length;
      if ('from' in part)
        offset = delta.writeUIntLE(length, delta.writeUInt32LE(part.from + done, offset), 3);
      else offset += part.copy(delta, offset, done, done + length);
    }
  }
  return delta;
}

/** Gives `undefined` if the delta is damaged or was made for another base. */
export function applyDelta(base: Buffer, delta: Buffer): Buffer | undefined {
  let offset = 0;
  const nextByte = (): number => delta[offset++] ?? 0;
  const readSize = (): number => {
    let size = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 0x80) size += ((byte = nextByte()) & 0x7f) * scale;
    return size;
  };
  const readPresentBytes = (present: number): number => {
    let value = 0;
    for (let index = 0; present >> index; index++)
      if (present & (1 << index)) value += nextByte() * 256 ** index;
    return value;
  };

  const [baseSize, resultSize] = [readSize(), readSize()];
  if (baseSize !== base.length || !(resultSize <= MAX_BLOB_BYTES)) return undefined;
  const result = Buffer.allocUnsafe(resultSize);
  let filled = 0;
  while (offset < delta.length) {
    const instruction = nextByte();
    const copies = instruction >= 0x80;
    const source = copies ? base : delta;
    const start = copies ? readPresentBytes(instruction & 0x0f) : offset;
    const length = copies ? readPresentBytes((instruction >> 4) & 0x07) || 0x10000 : instruction;
    if (length === 0 || start + length > source.length || filled + length > resultSize) return undefined;
    filled += source.copy(result, filled, start, start + length);
    if (!copies) offset += length;
  }
  return filled === resultSize && offset === delta.length ? result : undefined;
}
