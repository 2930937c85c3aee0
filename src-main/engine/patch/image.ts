import { type ByteString, toBuffer } from '../bytes';
import type { Recipe, Rope } from '../objects/rope';

/** Lines that follow one another: of the original from line `first` on, or as a hunk wrote them. */
interface Stretch {
  first: number;
  count: number;
  written?: ByteString[];
}

const SEARCHED_BYTES = 2 ** 14;

// One table serves each image in turn, since fresh memory costs more than filling it.
let table = new Uint32Array(4096);

/** Where each line starts, and then the content's length. Good until the next call. */
function lineStarts(content: Rope): Uint32Array {
  let count = 1;
  // Searching a string is several times quicker than searching a Buffer.
  for (let offset = 0; offset < content.length; offset += SEARCHED_BYTES)
    count = addLineStarts(content.text(offset, offset + SEARCHED_BYTES), offset, count);
  if (table[count - 1] !== content.length) table[count++] = content.length;
  return table.subarray(0, count);
}

function addLineStarts(text: ByteString, offset: number, count: number): number {
  if (count + text.length >= table.length) {
    const larger = new Uint32Array(2 * (count + text.length));
    larger.set(table);
    table = larger;
  }
  const starts = table;
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1))
    starts[count++] = offset + end + 1;
  return count;
}

/** A file's lines while its hunks apply, one file at a time. Untouched lines are never copied out of the original. */
export class Image {
  length: number;
  private readonly starts: Uint32Array;
  private readonly stretches: Stretch[];
  /** The stretch that was last looked at, and its first line's index. The next look is mostly close by. */
  private readonly cursor = { stretch: 0, index: 0 };

  constructor(private readonly original: Rope) {
    this.starts = lineStarts(original);
    this.length = this.starts.length - 1;
    this.stretches = [{ first: 0, count: this.length }];
  }

  lineAt(index: number): ByteString {
    const stretch = this.seek(index);
    if (!stretch) return '';
    const line = stretch.first + index - this.cursor.index;
    return stretch.written?.[line] ?? this.original.text(this.starts[line] ?? 0, this.starts[line + 1] ?? 0);
  }

  /** Tells most lines apart without making a string of them. */
  lengthAt(index: number): number {
    const stretch = this.seek(index);
    if (!stretch) return 0;
    const line = stretch.first + index - this.cursor.index;
    return stretch.written?.[line]?.length ?? (this.starts[line + 1] ?? 0) - (this.starts[line] ?? 0);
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

  /** How the new content is made from the original. */
  recipe(): Recipe {
    const recipe: Recipe = [];
    for (const { first, count, written } of this.stretches) {
      const from = this.starts[first] ?? 0;
      const part = written
        ? toBuffer(written.slice(first, first + count).join(''))
        : { from, length: (this.starts[first + count] ?? 0) - from };
      if (part.length > 0) recipe.push(part);
    }
    return recipe;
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
