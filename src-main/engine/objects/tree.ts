import { type ByteString, toBuffer } from '../bytes';
import { MODE, canonicalMode } from '../patch/model';
import type { SharedRun } from './delta';
import { type HashAlgorithm, type ObjectId, idLength } from './object';

export interface TreeEntry {
  mode: number;
  id: ObjectId;
}

const SPACE = 0x20;

/** git sorts a folder as if its name ended with a slash. */
const sortKeyOf = (name: ByteString, mode: number): ByteString => (mode === MODE.tree ? `${name}/` : name);

/** One folder's entries. It stays in git's own bytes, since a patch looks at few rows of many. */
export class Tree {
  static readonly empty = new Tree(Buffer.alloc(0), [0]);

  private constructor(
    readonly data: Buffer,
    /** Where each row starts, and then the length. */
    private readonly starts: readonly number[],
  ) {}

  static parse(algorithm: HashAlgorithm, data: Buffer): Tree {
    const starts = [0];
    for (let offset = 0; offset < data.length; offset++) {
      if (data[offset] !== 0) continue;
      offset += idLength(algorithm) / 2;
      starts.push(offset + 1);
    }
    return new Tree(data, starts);
  }

  get isEmpty(): boolean {
    return this.data.length === 0;
  }

  get names(): ByteString[] {
    return this.starts.slice(1).map((_, row) => this.rowAt(row).name);
  }

  get(name: ByteString): TreeEntry | undefined {
    const row = this.rowNamed(name);
    if (row === undefined) return undefined;
    const { mode, idStart } = this.rowAt(row);
    return { mode, id: this.data.toString('hex', idStart, this.starts[row + 1]) };
  }

  /** `undefined` removes the name. `shared` is what the new tree's bytes have in common with this one's. */
  with(edits: Map<ByteString, TreeEntry | undefined>): { tree: Tree; shared: SharedRun[] } {
    const steps: { row: number; insert?: { sortKey: ByteString; bytes: Buffer } }[] = [];
    for (const [name, entry] of edits) {
      const existing = this.rowNamed(name);
      if (existing !== undefined) steps.push({ row: existing });
      if (!entry) continue;
      const sortKey = sortKeyOf(name, entry.mode);
      const bytes = Buffer.concat([
        toBuffer(`${entry.mode.toString(8)} ${name}\0`),
        Buffer.from(entry.id, 'hex'),
      ]);
      steps.push({ row: this.lowerBound(sortKey), insert: { sortKey, bytes } });
    }
    // What goes in above a row comes before that row's removal.
    const rank = ({ insert }: (typeof steps)[number]): string => insert?.sortKey ?? '\uffff';
    steps.sort((first, second) => first.row - second.row || (rank(first) < rank(second) ? -1 : 1));

    const pieces: Buffer[] = [];
    const shared: SharedRun[] = [];
    const starts: number[] = [];
    let [next, size] = [0, 0];
    for (const { row, insert } of [...steps, { row: this.starts.length - 1, insert: undefined }]) {
      const [from = 0, end = 0] = [this.starts[next], this.starts[row]];
      for (; next < row; next++) starts.push((this.starts[next] ?? 0) - from + size);
      if (end > from) {
        shared.push({ from, to: size, length: end - from });
        pieces.push(this.data.subarray(from, end));
        size += end - from;
      }
      if (!insert) {
        next++;
        continue;
      }
      starts.push(size);
      pieces.push(insert.bytes);
      size += insert.bytes.length;
    }
    starts.push(size);
    return { tree: new Tree(Buffer.concat(pieces), starts), shared };
  }

  private rowAt(row: number): { mode: number; name: ByteString; idStart: number } {
    const { data } = this;
    let [offset, mode] = [this.starts[row] ?? 0, 0];
    for (; offset < data.length && data[offset] !== SPACE; offset++)
      mode = mode * 8 + ((data[offset] ?? 0) & 7);
    let end = offset;
    while (data[end]) end++;
    return { mode: canonicalMode(mode), name: data.toString('latin1', offset + 1, end), idStart: end + 1 };
  }

  private lowerBound(sortKey: ByteString): number {
    let [low, high] = [0, this.starts.length - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const { name, mode } = this.rowAt(middle);
      if (sortKeyOf(name, mode) < sortKey) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private rowNamed(name: ByteString): number | undefined {
    for (const sortKey of [name, `${name}/`]) {
      const row = this.lowerBound(sortKey);
      if (row < this.starts.length - 1 && this.rowAt(row).name === name) return row;
    }
    return undefined;
  }
}
