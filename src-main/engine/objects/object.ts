import { type Hash, createHash } from 'node:crypto';
import { type Recipe, Rope } from './rope';

export type HashAlgorithm = 'sha1' | 'sha256';
export type ObjectType = 'commit' | 'tree' | 'blob' | 'tag';
/** 40 or 64 hexadecimal digits. */
export type ObjectId = string;

export interface GitObject {
  id: ObjectId;
  type: ObjectType;
  content: Rope;
  /** The object that it was made from and how, which a pack stores as a delta. */
  origin?: { id: ObjectId; size: number; recipe: Recipe };
}

export const startHash = (algorithm: HashAlgorithm, type: ObjectType, size: number): Hash =>
  createHash(algorithm).update(`${type} ${size}\0`);

export function hashObject(algorithm: HashAlgorithm, type: ObjectType, content: Buffer | Rope): ObjectId {
  const hash = startHash(algorithm, type, content.length);
  for (const piece of content instanceof Rope ? content.pieces : [content]) hash.update(piece);
  return hash.digest('hex');
}

export const idLength = (algorithm: HashAlgorithm): number => (algorithm === 'sha1' ? 40 : 64);

export const nullId = (algorithm: HashAlgorithm): ObjectId => '0'.repeat(idLength(algorithm));

export const isNullId = (id: string): boolean => /^0+$/.test(id);

export const emptyTreeId = (algorithm: HashAlgorithm): ObjectId =>
  hashObject(algorithm, 'tree', Buffer.alloc(0));
