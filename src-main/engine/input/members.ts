/** The files in a zip or a tar. Nothing is written to disk, so their names and links can do no harm. */
import type { IZipEntry } from 'adm-zip';
import type { ReadEntry } from 'tar/read-entry';
import { type Allowance, damaged, unpackYourself } from './allowance';
import library from './archive-library';
import { type Chunks, gunzip } from './compression';

export interface Member {
  path: string;
  /** Good only until the next member is asked for. */
  chunks: Chunks;
}

const TAR_BLOCK_BYTES = 512;
const [STORED, DEFLATED] = [0, 8];
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0xff]);

export const isZip = (head: Buffer): boolean => /^PK(\x03\x04|\x05\x06)/.test(head.toString('latin1', 0, 4));

/** By the checksum of its first block, which the oldest form has too. */
export function isTar(head: Buffer): boolean {
  const stated = /^ *([0-7]{3,7})[ \0]/.exec(head.toString('latin1', 148, 156))?.[1];
  if (!stated || head.length < TAR_BLOCK_BYTES) return false;
  const sum = head
    .subarray(0, TAR_BLOCK_BYTES)
    .reduce((total, byte, at) => total + (at >= 148 && at < 156 ? 0x20 : byte), 0);
  return sum === parseInt(stated, 8);
}

export function* zipMembers(content: Buffer, allowance: Allowance): Generator<Member, void, void> {
  const { name } = allowance;
  const entries = orDamaged(name, () => new library.Zip(content).getEntries()).filter(
    ({ isDirectory, attr }) => !isDirectory && attr >>> 28 !== 0o12,
  );
  for (const { header } of entries) allowance.take(header.size);
  for (const entry of entries) yield { path: entry.entryName, chunks: zipChunks(entry, name) };
}

function orDamaged<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch {
    throw damaged(name, 'a zip');
  }
}

function* zipChunks(entry: IZipEntry, name: string): Generator<Buffer, void, void> {
  const { flags, method, crc, size } = entry.header;
  if (flags & 1 || (method !== STORED && method !== DEFLATED)) {
    const why = flags & 1 ? 'is encrypted' : 'is packed by another method than deflate';
    throw unpackYourself(`${entry.entryName} in ${name} ${why}`);
  }
  // The library inflates a file only whole. Framed as gzip, it comes in chunks, and its checksum is still checked.
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc >>> 0);
  trailer.writeUInt32LE(size >>> 0, 4);
  const chunks =
    method === STORED
      ? [orDamaged(name, () => entry.getData())]
      : gunzip(
          [GZIP_HEADER, orDamaged(name, () => entry.getCompressedData()), trailer],
          damaged(name, 'a zip'),
        );
  let left = size;
  for (const chunk of chunks) {
    if ((left -= chunk.length) < 0) throw damaged(name, 'a zip');
    yield chunk;
  }
}

/** A path starts a file, and `null` ends it. */
function* tarEvents(chunks: Chunks, allowance: Allowance): Generator<string | Buffer | null, void, void> {
  const events: (string | Buffer | null)[] = [];
  let [hasFailed, hasEnded, declared] = [false, false, 0];
  const parser = new library.TarParser({ strict: true, brotli: false, zstd: false });
  parser.on('error', () => (hasFailed = true));
  parser.on('nullBlock', () => (hasEnded = true));
  parser.on('entry', (entry: ReadEntry) => {
    declared += entry.size;
    if (!['File', 'OldFile', 'ContiguousFile'].includes(entry.type)) return void entry.resume();
    events.push(entry.path);
    entry.on('end', () => events.push(null)).on('data', (chunk) => events.push(chunk));
  });
  for (const chunk of chunks) {
    // What follows the end is still unpacked, for the checksum around it.
    if (!hasEnded) parser.write(chunk);
    allowance.take(declared);
    declared = 0;
    if (hasFailed) break;
    yield* events.splice(0);
  }
  // Without its closing block, files may be missing.
  if (hasFailed || !hasEnded) throw damaged(allowance.name, 'a tar');
}

export function* tarMembers(chunks: Chunks, allowance: Allowance): Generator<Member, void, void> {
  const events = tarEvents(chunks, allowance);
  function* content(): Generator<Buffer, void, void> {
    for (let { value } = events.next(); Buffer.isBuffer(value); { value } = events.next()) yield value;
  }
  for (const event of events) if (typeof event === 'string') yield { path: event, chunks: content() };
}
