/** gzip and xz, chunk by chunk, so that what is too large is refused before it is in memory. */
import { gunzipSync } from 'node:zlib';
import { errorCode } from '../problem';
import { type Allowance, damaged } from './allowance';
import library from './archive-library';
import { XZ_MAGIC, unxz } from './xz';

export type Chunks = Iterable<Buffer>;

const HEAD_BYTES = 512;
// gzip unpacks to at most 1,032 times its size.
const GZIP_SLICE_BYTES = 8 * 1024;
const SMALL_BYTES = 8 * 2 ** 20;

const isGzip = (head: Buffer): boolean => head[0] === 0x1f && head[1] === 0x8b;
const isXz = (head: Buffer): boolean => head.toString('latin1', 0, XZ_MAGIC.length) === XZ_MAGIC;
export const isCompressed = (head: Buffer): boolean => isGzip(head) || isXz(head);

/** The first bytes, by which a format is told, and all the chunks still. */
export function peek(given: Chunks): { head: Buffer; chunks: Generator<Buffer, void, void> } {
  const iterator = given[Symbol.iterator]();
  let head: Buffer = Buffer.alloc(0);
  for (let next; head.length < HEAD_BYTES && !(next = iterator.next()).done;)
    head = head.length === 0 ? next.value : Buffer.concat([head, next.value]);
  function* chunks(): Generator<Buffer, void, void> {
    try {
      yield head;
      for (let next = iterator.next(); !next.done; next = iterator.next()) yield next.value;
    } finally {
      iterator.return?.();
    }
  }
  return { head, chunks: chunks() };
}

export function* gunzip(chunks: Chunks, failure: Error): Generator<Buffer, void, void> {
  const output: Buffer[] = [];
  let hasFailed = false;
  const stream = new library.Gunzip({ chunkSize: 256 * 1024 } as object)
    .on('data', (chunk) => output.push(Buffer.from(chunk)))
    .on('error', () => (hasFailed = true));
  try {
    for (const chunk of chunks) {
      for (let at = 0; at < chunk.length && !hasFailed; at += GZIP_SLICE_BYTES) {
        stream.write(chunk.subarray(at, at + GZIP_SLICE_BYTES));
        yield* output.splice(0);
      }
    }
    if (!hasFailed) stream.end();
    if (hasFailed) throw failure;
    yield* output;
  } finally {
    stream.close();
  }
}

/** Most gzip files need no library. */
function smallGzip(content: Buffer): Buffer[] | undefined {
  try {
    return [gunzipSync(content, { maxOutputLength: SMALL_BYTES })];
  } catch (error) {
    if (errorCode(error)) return undefined;
    throw error;
  }
}

/** Chunks that are not compressed pass as they are. */
export function* decompressed(
  given: Chunks,
  name: string,
  allowance: Allowance,
): Generator<Buffer, void, void> {
  const { head, chunks } = peek(given);
  if (!isCompressed(head)) return yield* chunks;
  const output = isXz(head)
    ? unxz(Buffer.concat([...chunks]), name, allowance)
    : ((Array.isArray(given) && given.length === 1 ? smallGzip(head) : undefined) ??
      gunzip(chunks, damaged(name, 'a gzip')));
  for (const chunk of output) {
    allowance.take(chunk.length);
    yield chunk;
  }
}

export function sizeOf(chunks: Chunks): number {
  let size = 0;
  for (const { length } of chunks) size += length;
  return size;
}

/** A large one is measured first, and unpacked again into its place. */
export function decompressedWhole(content: Buffer, name: string, allowance: Allowance): Buffer {
  const kept: Buffer[] = [];
  let size = 0;
  for (const chunk of decompressed([content], name, allowance))
    if ((size += chunk.length) <= SMALL_BYTES) kept.push(chunk);
  if (size <= SMALL_BYTES) return Buffer.concat(kept);
  const whole = Buffer.allocUnsafe(size);
  let filled = 0;
  for (const chunk of decompressed([content], name, allowance.afresh())) filled += chunk.copy(whole, filled);
  return whole;
}
