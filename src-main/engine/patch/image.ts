import type { ByteString } from '../bytes';
import type { SharedRun } from '../objects/delta';

/** Lines that follow one another: of the original from line `first` on, or as a hunk wrote them. */
interface Stretch {
  first: number;
  count: number;
  written?: ByteString[];
}

const NEWLINE = 0x0a;

// One table serves each image in turn, since fresh memory costs more than filling it.
let table = new Uint32Array(4096);

/** Where each line starts, and then the content's length. Good until the next call. */
function lineStarts(content: Buffer): Uint32Array {
  let [starts, count] = [table, 1];
  for (let offset = 0, end = content.length; offset < end; offset++) {
    if (content[offset] !== NEWLINE) continue;
    if (count + 1 === starts.length) {
      table = new Uint32Array(count * 2);
      table.set(starts);
      starts = table;
    }
    starts[count++] = offset + 1;
  }
  if (starts[count - 1] !== content.length) starts[count++] = content.length;
  return starts.subarray(0, count);
}

/** A file's lines while its hunks apply, one file at a time. Untouched lines are never copied out of the original. */
export class Image {
  length: number;
  private readonly starts: Uint32Array;
  private readonly stretches: Stretch[];
  /** The stretch that was last looked at, and its first line's index. The next look is mostly close by. */
  private readonly cursor = { stretch: 0, index: 0 };

  constructor(private readonly original: Buffer) {
    this.starts = lineStarts(original);
    this.length = this.starts.length - 1;
    this.stretches = [{ first: 0, count: this.length }];
  }

  lineAt(index: number): ByteString {
    const stretch = this.seek(index);
    if (!stretch) return '';
    const line = stretch.first + index - this.cursor.index;
    return (
      stretch.written?.[line] ?? this.original.toString('latin1', this.starts[line], this.starts[line + 1])
    );
  }

  isPatched(index: number): boolean {
    return this.seek(index)?.written !== undefined;
  }

  replace(start: number, count: number, written: ByteString[]): void {
    const from = this.splitAt(Math.min(start, this.length));
    const end = Math.min(start + count, this.length);
    const to = this.splitAt(end);
    this.stretches.splice(from, to - from, { first: 0, count: written.length, written });
    Object.assign(this.cursor, { stretch: from, index: start });
    this.length += written.length - (end - start);
  }

  /** The new content, and the stretches of it that came from the original. */
  render(): { content: Buffer; shared: SharedRun[] } {
    const shared: SharedRun[] = [];
    const inserted: { at: number; text: ByteString }[] = [];
    let size = 0;
    for (const { first, count, written } of this.stretches) {
      const text = written?.slice(first, first + count).join('');
      const from = this.starts[first] ?? 0;
      const length = text?.length ?? (this.starts[first + count] ?? 0) - from;
      if (text) inserted.push({ at: size, text });
      else if (length > 0) shared.push({ from, to: size, length });
      size += length;
    }
    const content = Buffer.allocUnsafe(size);
    for (const { from, to, length } of shared) this.original.copy(content, to, from, from + length);
    for (const { at, text } of inserted) content.write(text, at, 'latin1');
    return { content, shared };
  }

  private seek(index: number): Stretch | undefined {
    const { cursor, stretches } = this;
    if (index < 0) return undefined;
    while (index < cursor.index) cursor.index -= stretches[--cursor.stretch]?.count ?? 0;
    for (let stretch; (stretch = stretches[cursor.stretch]); cursor.stretch++) {
      if (index < cursor.index + stretch.count) return stretch;
      cursor.index += stretch.count;
    }
    return undefined;
  }

  /** Makes a stretch start at line `index`, and gives its number. */
  private splitAt(index: number): number {
    const stretch = this.seek(index);
    const above = index - this.cursor.index;
    if (!stretch || above === 0) return this.cursor.stretch;
    const below = { ...stretch, first: stretch.first + above, count: stretch.count - above };
    stretch.count = above;
    this.stretches.splice(this.cursor.stretch + 1, 0, below);
    return this.cursor.stretch + 1;
  }
}
