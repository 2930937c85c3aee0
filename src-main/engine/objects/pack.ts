import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflate } from 'node:zlib';
import { encodeDelta } from './delta';
import type { GitObject, HashAlgorithm, ObjectId } from './object';

const TYPE_CODES = { commit: 1, tree: 2, blob: 3, tag: 4 };
const OFFSET_DELTA = 6;
const MAX_DELTA_DEPTH = 50;
const HEADER_BYTES = 12;
// Copying a larger entry costs more than writing it by itself.
const LARGEST_JOINED = 2 ** 13;
// Below this, setting zlib up takes longer than git takes to read the bytes that it would save.
const SMALLEST_DEFLATED = 4096;

interface Entry {
  type: GitObject['type'];
  base?: Entry;
  depth: number;
  size: number;
  body: Buffer | Promise<Buffer>;
  offset: number;
}

/** A self-contained pack: an object is a delta only against one that is in the pack before it. */
export class PackBuilder {
  private readonly entries = new Map<ObjectId, Entry>();

  /** Compresses it in the thread pool, while the caller goes on. */
  add({ id, type, content, origin }: GitObject): void {
    if (this.entries.has(id)) return;
    const known = origin && this.entries.get(origin.id);
    const base = known && known.depth < MAX_DELTA_DEPTH ? known : undefined;
    const payload = origin && base ? encodeDelta(origin.size, origin.recipe) : content.whole();
    const body = payload.length < SMALLEST_DEFLATED ? storedStream(payload) : deflated(payload);
    this.entries.set(id, {
      type,
      base,
      depth: base ? base.depth + 1 : 0,
      size: payload.length,
      body,
      offset: 0,
    });
  }

  /** In chunks, so that git can start on the first while the last are being compressed. */
  async *chunks(algorithm: HashAlgorithm): AsyncGenerator<Buffer> {
    const header = Buffer.alloc(HEADER_BYTES);
    header.write('PACK');
    header.writeUInt32BE(2, 4);
    header.writeUInt32BE(this.entries.size, 8);
    const hash = createHash(algorithm);
    const hashed = (chunk: Buffer): Buffer => {
      hash.update(chunk);
      return chunk;
    };
    const small: Buffer[] = [header];
    let offset = HEADER_BYTES;
    for (const entry of this.entries.values()) {
      const { type, base, size, body } = entry;
      const prefix = base
        ? [...entryHeader(OFFSET_DELTA, size), ...distanceBytes(offset - base.offset)]
        : entryHeader(TYPE_CODES[type], size);
      entry.offset = offset;
      small.push(Buffer.from(prefix));
      const bytes = body instanceof Promise ? await body : body;
      offset += prefix.length + bytes.length;
      if (bytes.length < LARGEST_JOINED) small.push(bytes);
      else yield* [hashed(Buffer.concat(small.splice(0))), hashed(bytes)];
    }
    yield hashed(Buffer.concat(small));
    yield hash.digest();
  }
}

const deflateInPool = promisify(deflate);

/** Many of these wait at once, so each is given little memory, but room for all of its output. */
const deflated = (payload: Buffer): Promise<Buffer> =>
  deflateInPool(payload, {
    level: 1,
    memLevel: 5,
    windowBits: 13,
    chunkSize: 1024 + (payload.length >> 1),
  });

/** A zlib stream (RFC 1950) of one uncompressed block. */
function storedStream(payload: Buffer): Buffer {
  const stream = Buffer.allocUnsafe(payload.length + 11);
  stream.set([0x78, 0x01, 0x01]);
  stream.writeUInt16LE(payload.length, 3);
  stream.writeUInt16LE(payload.length ^ 0xffff, 5);
  stream.set(payload, 7);
  let [sum, sumOfSums] = [1, 0];
  for (let index = 0; index < payload.length; index++) sumOfSums += sum += payload[index] ?? 0;
  stream.writeUInt16BE(sumOfSums % 65_521, payload.length + 7);
  stream.writeUInt16BE(sum % 65_521, payload.length + 9);
  return stream;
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
