import { createHash } from 'node:crypto';
import type { SharedRun } from './delta';

export type HashAlgorithm = 'sha1' | 'sha256';
export type ObjectType = 'commit' | 'tree' | 'blob' | 'tag';
/** 40 or 64 hexadecimal digits. */
export type ObjectId = string;

export interface GitObject {
  id: ObjectId;
  type: ObjectType;
  data: Buffer;
  /** The object that it was made from and what the two share, which a pack stores as a delta. */
  origin?: { id: ObjectId; size: number; shared: SharedRun[] };
}

export function hashObject(algorithm: HashAlgorithm, type: ObjectType, data: Buffer): ObjectId {
  return createHash(algorithm).update(`${type} ${data.length}\0`).update(data).digest('hex');
}

export const idLength = (algorithm: HashAlgorithm): number => (algorithm === 'sha1' ? 40 : 64);

export const nullId = (algorithm: HashAlgorithm): ObjectId => '0'.repeat(idLength(algorithm));

export const isNullId = (id: string): boolean => /^0+$/.test(id);

export const emptyTreeId = (algorithm: HashAlgorithm): ObjectId =>
  hashObject(algorithm, 'tree', Buffer.alloc(0));
