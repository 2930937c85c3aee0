import { deflateSync, inflateSync } from 'node:zlib';
import type { GitObject, ObjectId, ObjectType } from './object';
import { Rope } from './rope';

/** For an object that git reads once, so it is not compressed. zlib's tables would take longer to set up than to use. */
export function encodeLoose({ type, content }: GitObject): Buffer {
  const raw = Buffer.concat([Buffer.from(`${type} ${content.length}\0`), ...content.pieces]);
  return deflateSync(raw, { level: 0, memLevel: 1, chunkSize: raw.length + 1024 });
}

export function decodeLoose(id: ObjectId, file: Buffer): GitObject {
  const raw = inflateSync(file);
  const type = raw.toString('latin1', 0, raw.indexOf(' ')) as ObjectType;
  return { id, type, content: Rope.of(raw.subarray(raw.indexOf(0) + 1)) };
}
