import { type ByteString, toBuffer, toByteString } from '../bytes';
import { type HashAlgorithm, type ObjectId, idLength } from './object';
import { MODE, canonicalMode } from './paths';
import { type Recipe, Rope } from './rope';

export interface TreeEntry {
  mode: number;
  id: ObjectId;
}

interface Row {
  mode: number;
  name: ByteString;
  rawId: ByteString;
}

/** git sorts a folder as if its name ended with a slash. */
const sortKeyOf = (name: ByteString, mode: number): ByteString => (mode === MODE.tree ? `${name}/` : name);

/** One folder's entries. It stays in git's own bytes, since a patch looks at few rows of many. */
export class Tree {
  static readonly empty = new Tree(Rope.empty, [0]);

  /** Planning a patch asks for each of its paths several times. */
  private readonly found = new Map<ByteString, { row: number; entry: TreeEntry }>();

  private constructor(
    readonly content: Rope,
    /** Where each row starts, and then the length. */
    private readonly starts: readonly number[],
    /** Where each name was last found, in this tree or in another version of it. */
    private readonly likelyRows = new Map<ByteString, number>(),
  ) {}

  static parse(algorithm: HashAlgorithm, data: Buffer): Tree {
    const [text, idBytes] = [toByteString(data), idLength(algorithm) / 2];
    const starts = [0];
    for (let nul = text.indexOf('\0'); nul >= 0; nul = text.indexOf('\0', nul + 1 + idBytes))
      starts.push(nul + 1 + idBytes);
    return new Tree(Rope.of(data), starts);
  }

  get isEmpty(): boolean {
    return this.content.length === 0;
  }

  /** The names whose rows are not the same in `other`, in git's order. */
  namesDifferingFrom(other: Tree): Set<ByteString> {
    const [ours, theirs] = [this.rowTexts(), other.rowTexts()];
    const names = new Set<ByteString>();
    for (let [own, their] = [0, 0]; own < ours.length || their < theirs.length;) {
      if (ours[own] === theirs[their]) {
        own++;
        their++;
        continue;
      }
      const [first, second] = [ours[own], theirs[their]].map((text) => text && parseRow(text));
      const takesOurs =
        first && (!second || sortKeyOf(first.name, first.mode) <= sortKeyOf(second.name, second.mode));
      if (takesOurs) own++;
      else their++;
      const row = takesOurs ? first : second;
      if (row) names.add(row.name);
    }
    return names;
  }

  get(name: ByteString): TreeEntry | undefined {
    return this.find(name)?.entry;
  }

  /** `undefined` removes the name. */
  with(edits: Map<ByteString, TreeEntry | undefined>): { tree: Tree; recipe: Recipe } {
    const steps: { row: number; sortKey: ByteString; bytes?: Buffer }[] = [];
    for (const [name, entry] of edits) {
      const existing = this.find(name);
      // What goes in above a row comes before that row's removal.
      if (existing) steps.push({ row: existing.row, sortKey: '\uffff' });
      if (!entry) continue;
      const sortKey = sortKeyOf(name, entry.mode);
      const row = existing?.entry.mode === entry.mode ? existing.row : this.lowerBound(sortKey);
      steps.push({ row, sortKey, bytes: encodeRow(name, entry) });
    }
    steps.sort((first, second) => first.row - second.row || (first.sortKey < second.sortKey ? -1 : 1));
    steps.push({ row: this.starts.length - 1, sortKey: '' });

    const recipe: Recipe = [];
    const starts: number[] = [];
    let [next, size] = [0, 0];
    for (const { row, bytes } of steps) {
      const from = this.starts[next] ?? 0;
      const length = (this.starts[row] ?? 0) - from;
      for (; next < row; next++) starts.push((this.starts[next] ?? 0) - from + size);
      if (length > 0) {
        recipe.push({ from, length });
        size += length;
      }
      if (!bytes) {
        next++;
        continue;
      }
      starts.push(size);
      recipe.push(bytes);
      size += bytes.length;
    }
    starts.push(size);
    // Mostly only IDs change, and then the rows stay where they were.
    const hasMoved =
      starts.length !== this.starts.length || starts.some((at, row) => at !== this.starts[row]);
    const likelyRows = this.isEmpty ? undefined : this.likelyRows;
    return {
      tree: new Tree(this.content.edited(recipe), hasMoved ? starts : this.starts, likelyRows),
      recipe,
    };
  }

  private rowTexts(): ByteString[] {
    const text = this.content.text(0, this.content.length);
    return this.starts.slice(1).map((end, row) => text.slice(this.starts[row], end));
  }

  private rowAt(row: number): Row {
    return parseRow(this.content.text(this.starts[row] ?? 0, this.starts[row + 1] ?? 0));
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

  private find(wanted: ByteString): { row: number; entry: TreeEntry } | undefined {
    return (
      this.found.get(wanted) ??
      this.findAt(this.likelyRows.get(wanted) ?? Infinity, wanted) ??
      this.findAt(this.lowerBound(wanted), wanted) ??
      this.findAt(this.lowerBound(`${wanted}/`), wanted)
    );
  }

  private findAt(row: number, wanted: ByteString): { row: number; entry: TreeEntry } | undefined {
    if (row >= this.starts.length - 1) return undefined;
    const { name, mode, rawId } = this.rowAt(row);
    if (name !== wanted) return undefined;
    const found = { row, entry: { mode, id: toBuffer(rawId).toString('hex') } };
    this.found.set(wanted, found);
    this.likelyRows.set(wanted, row);
    return found;
  }
}

function parseRow(text: ByteString): Row {
  const nul = text.indexOf('\0');
  return {
    mode: canonicalMode(parseInt(text, 8)),
    name: text.slice(text.indexOf(' ') + 1, nul),
    rawId: text.slice(nul + 1),
  };
}

function encodeRow(name: ByteString, { mode, id }: TreeEntry): Buffer {
  const label = `${mode.toString(8)} ${name}\0`;
  const row = Buffer.allocUnsafe(label.length + id.length / 2);
  row.write(id, row.write(label, 'latin1'), 'hex');
  return row;
}
