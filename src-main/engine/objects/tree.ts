import { type ByteString, toBuffer, toByteString } from '../bytes';
import { MODE, canonicalMode } from '../patch/model';
import type { SharedRun } from './delta';
import { type HashAlgorithm, type ObjectId, idLength } from './object';

export interface TreeEntry {
  mode: number;
  id: ObjectId;
}

interface Row {
  /** git sorts a folder as if its name ended with a slash. */
  sortKey: ByteString;
  /** The entry as the tree object stores it. */
  raw: ByteString;
}

/** One folder's entries. Editing gives a new tree that shares the unchanged rows. */
export class Tree {
  static readonly empty = new Tree([]);

  private constructor(private readonly rows: readonly Row[]) {}

  static parse(algorithm: HashAlgorithm, data: Buffer): Tree {
    const text = toByteString(data);
    const rows: Row[] = [];
    for (let offset = 0, nul; (nul = text.indexOf('\0', offset)) > 0;) {
      const raw = text.slice(offset, (offset = nul + 1 + idLength(algorithm) / 2));
      const name = raw.slice(raw.indexOf(' ') + 1, raw.indexOf('\0'));
      rows.push({ sortKey: /^0?4/.test(raw) ? `${name}/` : name, raw });
    }
    return new Tree(rows);
  }

  get isEmpty(): boolean {
    return this.rows.length === 0;
  }

  get names(): ByteString[] {
    return this.rows.map((row) => row.sortKey.replace(/\/$/, ''));
  }

  get(name: ByteString): TreeEntry | undefined {
    const raw = this.rows[indexOfName(this.rows, name)]?.raw;
    if (raw === undefined) return undefined;
    return {
      mode: canonicalMode(parseInt(raw, 8)),
      id: toBuffer(raw.slice(raw.indexOf('\0') + 1)).toString('hex'),
    };
  }

  /** `undefined` removes the name. */
  with(edits: Map<ByteString, TreeEntry | undefined>): Tree {
    const rows = [...this.rows];
    for (const [name, entry] of edits) {
      const existing = indexOfName(rows, name);
      if (existing >= 0) rows.splice(existing, 1);
      if (!entry) continue;
      const sortKey = entry.mode === MODE.tree ? `${name}/` : name;
      const raw = `${entry.mode.toString(8)} ${name}\0${toByteString(Buffer.from(entry.id, 'hex'))}`;
      rows.splice(lowerBound(rows, sortKey), 0, { sortKey, raw });
    }
    return new Tree(rows);
  }

  serialize(): Buffer {
    return toBuffer(this.rows.map((row) => row.raw).join(''));
  }

  /** What this tree's bytes share with those of the tree that it was edited from. */
  sharedWith(base: Tree): { size: number; shared: SharedRun[] } {
    const shared: SharedRun[] = [];
    let [from, to, index] = [0, 0, 0];
    for (const baseRow of base.rows) {
      let row = this.rows[index];
      for (; row && row !== baseRow && row.sortKey <= baseRow.sortKey; row = this.rows[++index])
        to += row.raw.length;
      const { length } = baseRow.raw;
      if (row === baseRow) {
        const run = shared[shared.length - 1];
        if (run && run.from + run.length === from && run.to + run.length === to) run.length += length;
        else shared.push({ from, to, length });
        to += length;
        index++;
      }
      from += length;
    }
    return { size: from, shared };
  }
}

function lowerBound(rows: readonly Row[], sortKey: ByteString): number {
  let [low, high] = [0, rows.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((rows[middle]?.sortKey ?? '') < sortKey) low = middle + 1;
    else high = middle;
  }
  return low;
}

function indexOfName(rows: readonly Row[], name: ByteString): number {
  for (const sortKey of [name, `${name}/`]) {
    const index = lowerBound(rows, sortKey);
    if (rows[index]?.sortKey === sortKey) return index;
  }
  return -1;
}
