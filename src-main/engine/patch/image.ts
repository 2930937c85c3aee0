import { type ByteString, endOfLine, toByteString } from '../bytes';
import type { SharedRun } from '../objects/delta';

/** A file's lines while its hunks apply. Untouched lines are never copied out of the original. */
export class Image {
  private readonly text: ByteString;
  /** Where each original line starts, and then the file's length. */
  private readonly starts: number[] = [];
  private readonly written: ByteString[] = [];
  /** Per line: its number in the original, or the bitwise complement of its index in `written`. */
  private lines: number[] = [];

  constructor(private readonly original: Buffer) {
    this.text = toByteString(original);
    for (let offset = 0; offset < this.text.length; offset = endOfLine(this.text, offset)) {
      this.lines.push(this.starts.length);
      this.starts.push(offset);
    }
    this.starts.push(this.text.length);
  }

  get length(): number {
    return this.lines.length;
  }

  lineAt(index: number): ByteString {
    const line = this.lines[index];
    if (line === undefined) return '';
    return line < 0 ? (this.written[~line] ?? '') : this.text.slice(this.starts[line], this.starts[line + 1]);
  }

  isPatched(index: number): boolean {
    return (this.lines[index] ?? 0) < 0;
  }

  replace(start: number, count: number, replacement: ByteString[]): void {
    const added = replacement.map((line) => ~(this.written.push(line) - 1));
    // Spreading a very long list overflows the stack.
    if (added.length < 10_000) this.lines.splice(start, count, ...added);
    else this.lines = this.lines.slice(0, start).concat(added, this.lines.slice(start + count));
  }

  /** The new content, and the stretches of it that came from the original. */
  render(): { content: Buffer; shared: SharedRun[] } {
    const shared: SharedRun[] = [];
    const inserted: { at: number; text: ByteString }[] = [];
    let size = 0;
    for (const line of this.lines) {
      if (line < 0) {
        const text = this.written[~line] ?? '';
        inserted.push({ at: size, text });
        size += text.length;
        continue;
      }
      const from = this.starts[line] ?? 0;
      const length = (this.starts[line + 1] ?? 0) - from;
      const run = shared[shared.length - 1];
      if (run && run.from + run.length === from && run.to + run.length === size) run.length += length;
      else shared.push({ from, to: size, length });
      size += length;
    }
    const content = Buffer.allocUnsafe(size);
    for (const { from, to, length } of shared) this.original.copy(content, to, from, from + length);
    for (const { at, text } of inserted) content.write(text, at, 'latin1');
    return { content, shared };
  }
}
