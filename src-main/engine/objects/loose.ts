import { deflateSync, inflateSync } from 'node:zlib';
import type { GitObject, ObjectId, ObjectType } from './object';
import { Rope } from './rope';

export function encodeLoose({ type, content }: GitObject): Buffer {
  return deflateSync(Buffer.concat([Buffer.from(`${type} ${content.length}\0`), ...content.pieces]), {
    level: 1,
  });
}

export function decodeLoose(id: ObjectId, file: Buffer): GitObject {
  const raw = inflateSync(file);
  const type = raw.toString('latin1', 0, raw.indexOf(' ')) as ObjectType;
  return { id, type, content: Rope.of(raw.subarray(raw.indexOf(0) + 1)) };
}
