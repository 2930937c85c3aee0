/** The bytes of an index file, as gitformat-index(5) describes them. Only what keeps its length can be replaced. */
import { createHash } from 'node:crypto';
import { toBuffer } from '../bytes';
import { type HashAlgorithm, idLength } from './object';
import type { RepoPath } from './paths';
import type { TreeEntry } from './tree';

const HEADER_BYTES = 12;
const AT = { modified: 8, mode: 24, id: 40 };
const NAME_LENGTH_MASK = 0x0fff;
const HAS_MORE_FLAGS = 0x4000;
// The last two only say where things are in the file.
const KNOWN_EXTENSIONS = ['TREE', 'EOIE', 'IEOT'];

export class IndexImage {
  private readonly idBytes: number;
  /** Where each entry starts, and then where the extensions do. */
  private readonly starts: Uint32Array;
  private readonly extensions = new Map<string, Buffer>();

  private constructor(
    private readonly algorithm: HashAlgorithm,
    private readonly bytes: Buffer,
    readonly count: number,
  ) {
    this.idBytes = idLength(algorithm) / 2;
    this.starts = new Uint32Array(count + 1);
  }

  /** Gives `undefined` for version 4, for any other extension, and for what is damaged. */
  static parse(algorithm: HashAlgorithm, bytes: Buffer): IndexImage | undefined {
    if (bytes.length < HEADER_BYTES || !/^DIRC\0\0\0[\x02\x03]/.test(bytes.toString('latin1', 0, 8)))
      return undefined;
    const count = bytes.readUInt32BE(8);
    if (count * AT.id > bytes.length) return undefined;
    const image = new IndexImage(algorithm, bytes, count);
    image.findEntries();
    return image.findExtensions() ? image : undefined;
  }

  pathAt(row: number): RepoPath {
    const start = this.flagsAt(row) + (this.flagsOf(row) & HAS_MORE_FLAGS ? 4 : 2);
    return this.bytes.toString('latin1', start, this.bytes.indexOf(0, start));
  }

  entryAt(row: number): TreeEntry {
    const start = this.startOf(row);
    return {
      mode: this.bytes.readUInt32BE(start + AT.mode),
      id: this.bytes.toString('hex', start + AT.id, this.flagsAt(row)),
    };
  }

  /** It is in no conflict, and has no mark such as assume-unchanged. */
  isPlain(row: number): boolean {
    return (this.flagsOf(row) & ~NAME_LENGTH_MASK) === 0;
  }

  rowOf(path: RepoPath): number | undefined {
    let [row, end] = [0, this.count];
    while (row < end) {
      const middle = (row + end) >>> 1;
      if (this.pathAt(middle) < path) row = middle + 1;
      else end = middle;
    }
    return row < this.count && this.pathAt(row) === path ? row : undefined;
  }

  rowsModifiedSince(seconds: number): number[] {
    const view = new DataView(this.bytes.buffer, this.bytes.byteOffset);
    const rows: number[] = [];
    for (let row = 0; row < this.count; row++)
      if (view.getUint32((this.starts[row] ?? 0) + AT.modified) >= seconds) rows.push(row);
    return rows;
  }

  /** The tree that git has cached for each of `folders`, as a view that can be written to. The top is ''. */
  cachedTrees(folders: ReadonlySet<RepoPath>): Map<RepoPath, Buffer> {
    const cache = this.extensions.get('TREE') ?? Buffer.alloc(0);
    const text = cache.toString('latin1');
    const record = /([^\0]*)\0(-?)\d+ (\d+)\n/y;
    const found = new Map<RepoPath, Buffer>();
    const read = (above: RepoPath | undefined): boolean => {
      const fields = record.exec(text);
      if (!fields) return false;
      const folder = above ? `${above}/${fields[1]}` : (fields[1] ?? '');
      // A record with a negative count is out of date, and has no ID.
      const [start, end] = [record.lastIndex, (record.lastIndex += fields[2] ? 0 : this.idBytes)];
      if (end > start && folders.has(folder)) found.set(folder, cache.subarray(start, end));
      for (let left = Number(fields[3]); left > 0; left--) if (!read(folder)) return false;
      return true;
    };
    return read(undefined) && record.lastIndex === text.length ? found : new Map<RepoPath, Buffer>();
  }

  /** An index of those rows alone, which must be plain and in order. */
  excerpt(rows: number[]): Buffer {
    const header = toBuffer('DIRC\0\0\0\x02\0\0\0\0');
    header.writeUInt32BE(rows.length, 8);
    const entries = rows.map((row) => this.bytes.subarray(this.startOf(row), this.startOf(row + 1)));
    return this.sealed(Buffer.concat([header, ...entries, Buffer.alloc(this.idBytes)]));
  }

  /** Takes over what `other` knows of the same path: its times, its mode and its ID. */
  replaceRow(row: number, other: IndexImage, otherRow: number): void {
    other.bytes.copy(this.bytes, this.startOf(row), other.startOf(otherRow), other.flagsAt(otherRow));
  }

  /** The file, with its checksum brought up to date. */
  toBytes(): Buffer {
    return this.sealed(this.bytes);
  }

  private sealed(file: Buffer): Buffer {
    const end = file.length - this.idBytes;
    createHash(this.algorithm).update(file.subarray(0, end)).digest().copy(file, end);
    return file;
  }

  private startOf(row: number): number {
    return this.starts[row] ?? 0;
  }

  private flagsAt(row: number): number {
    return this.startOf(row) + AT.id + this.idBytes;
  }

  private flagsOf(row: number): number {
    return this.bytes.readUInt16BE(this.flagsAt(row));
  }

  private findEntries(): void {
    const { bytes, starts, count } = this;
    const beforeFlags = AT.id + this.idBytes;
    let start = HEADER_BYTES;
    for (let row = 0; row < count; row++) {
      starts[row] = start;
      const flags = ((bytes[start + beforeFlags] ?? 0) << 8) | (bytes[start + beforeFlags + 1] ?? 0);
      const name = start + beforeFlags + (flags & HAS_MORE_FLAGS ? 4 : 2);
      const length = flags & NAME_LENGTH_MASK;
      const end = length < NAME_LENGTH_MASK ? name + length : Math.max(bytes.indexOf(0, name), name);
      // At least one NUL pads each entry to a multiple of eight bytes.
      start += (end - start + 8) & ~7;
    }
    starts[count] = start;
  }

  private findExtensions(): boolean {
    const { bytes } = this;
    const end = bytes.length - this.idBytes;
    let at = this.startOf(this.count);
    while (at + 8 <= end) {
      const name = bytes.toString('latin1', at, at + 4);
      if (!KNOWN_EXTENSIONS.includes(name)) return false;
      this.extensions.set(name, bytes.subarray(at + 8, (at += 8 + bytes.readUInt32BE(at + 4))));
    }
    return at === end;
  }
}
