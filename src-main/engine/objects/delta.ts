/** git's delta format, as gitformat-pack(5) gives it. Packs and binary patches both use it. */

export const MAX_BLOB_BYTES = 2 ** 30;
const MAX_INSERT = 0x7f;
const MAX_COPY = 0xffffff;

/** `length` bytes that stand at `from` in the base and at `to` in the result. */
export interface SharedRun {
  from: number;
  to: number;
  length: number;
}

function sizeBytes(size: number): number[] {
  const bytes: number[] = [];
  for (; size > 0x7f; size = Math.floor(size / 0x80)) bytes.push((size & 0x7f) | 0x80);
  return [...bytes, size];
}

export function encodeDelta(baseSize: number, result: Buffer, shared: SharedRun[]): Buffer {
  const pieces: Uint8Array[] = [Buffer.from([...sizeBytes(baseSize), ...sizeBytes(result.length)])];
  let position = 0;
  const insertUpTo = (end: number): void => {
    while (position < end) {
      const length = Math.min(end - position, MAX_INSERT);
      pieces.push(Buffer.of(length), result.subarray(position, (position += length)));
    }
  };
  for (const run of shared) {
    insertUpTo(run.to);
    for (let copied = 0; copied < run.length; copied += MAX_COPY) {
      const instruction = Buffer.allocUnsafe(8);
      instruction[0] = 0xff;
      instruction.writeUInt32LE(run.from + copied, 1);
      instruction.writeUIntLE(Math.min(run.length - copied, MAX_COPY), 5, 3);
      pieces.push(instruction);
    }
    position += run.length;
  }
  insertUpTo(result.length);
  return Buffer.concat(pieces);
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
