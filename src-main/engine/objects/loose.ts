import { deflateSync, inflateSync } from 'node:zlib';
import type { GitObject, ObjectId, ObjectType } from './object';

export function encodeLoose({ type, data }: GitObject): Buffer {
  return deflateSync(Buffer.concat([Buffer.from(`${type} ${data.length}\0`), data]), { level: 1 });
}

export function decodeLoose(id: ObjectId, file: Buffer): GitObject {
  const raw = inflateSync(file);
  const type = raw.toString('latin1', 0, raw.indexOf(' ')) as ObjectType;
  return { id, type, data: raw.subarray(raw.indexOf(0) + 1) };
}
