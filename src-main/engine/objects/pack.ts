import { createHash } from 'node:crypto';
import { deflateSync } from 'node:zlib';
import { encodeDelta } from './delta';
import type { GitObject, HashAlgorithm, ObjectId } from './object';

const TYPE_CODES = { commit: 1, tree: 2, blob: 3, tag: 4 };
const OFFSET_DELTA = 6;
const MAX_DELTA_DEPTH = 50;
const HEADER_BYTES = 12;

/** A self-contained pack: an object is a delta only against one that is in the pack before it. */
export function buildPack(algorithm: HashAlgorithm, objects: Iterable<GitObject>): Buffer {
  const packed = new Map<ObjectId, { offset: number; depth: number }>();
  const header = Buffer.alloc(HEADER_BYTES);
  const pieces: Buffer[] = [header];
  let offset = HEADER_BYTES;

  for (const { id, type, data, origin } of objects) {
    if (packed.has(id)) continue;
    const base = origin && packed.get(origin.id);
    const asDelta = origin && base && base.depth < MAX_DELTA_DEPTH;
    const payload = asDelta ? encodeDelta(origin.size, data, origin.shared) : data;
    const prefix = asDelta
      ? [...entryHeader(OFFSET_DELTA, payload.length), ...distanceBytes(offset - base.offset)]
      : entryHeader(TYPE_CODES[type], payload.length);
    const deflated = deflateSync(payload, { level: 1 });
    pieces.push(Buffer.from(prefix), deflated);
    packed.set(id, { offset, depth: asDelta ? base.depth + 1 : 0 });
    offset += prefix.length + deflated.length;
  }

  header.write('PACK');
  header.writeUInt32BE(2, 4);
  header.writeUInt32BE(packed.size, 8);
  const hash = createHash(algorithm);
  for (const piece of pieces) hash.update(piece);
  return Buffer.concat([...pieces, hash.digest()]);
}

function entryHeader(typeCode: number, size: number): number[] {
  const bytes = [(typeCode << 4) | (size & 0x0f)];
  for (let rest = Math.floor(size / 16); rest > 0; rest = Math.floor(rest / 0x80)) bytes.push(rest & 0x7f);
  return bytes.map((byte, index) => (index < bytes.length - 1 ? byte | 0x80 : byte));
}

function distanceBytes(distance: number): number[] {
  const bytes = [distance & 0x7f];
  for (let rest = Math.floor(distance / 0x80); rest > 0; rest = Math.floor(rest / 0x80)) {
    bytes.unshift((--rest & 0x7f) | 0x80);
  }
  return bytes;
}
