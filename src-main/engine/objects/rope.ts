import type { ByteString } from '../bytes';

/** A stretch of an older version's bytes. */
export interface Span {
  from: number;
  length: number;
}

/** How a version is made from an older one: stretches of that, and new bytes, in order. */
export type Recipe = (Span | Buffer)[];

// Each piece costs every later version a little, so now and then they are joined.
const MOST_PIECES = 64;

/**
 * Bytes in pieces, which the versions of a file or a folder share. A long series makes thousands of versions that
 * are only hashed and edited again, and copying each of them whole would take most of the planning.
 */
export class Rope {
  static readonly empty = new Rope([], [0]);

  private constructor(
    readonly pieces: readonly Buffer[],
    /** Where each piece starts, and then the length. */
    private readonly starts: readonly number[],
  ) {}

  static of(bytes: Buffer): Rope {
    return new Rope([bytes], [0, bytes.length]);
  }

  static joining(pieces: Buffer[]): Rope {
    if (pieces.length > MOST_PIECES) return Rope.of(Buffer.concat(pieces));
    const starts = [0];
    let end = 0;
    for (const piece of pieces) starts.push((end += piece.length));
    return new Rope(pieces, starts);
  }

  get length(): number {
    return this.starts[this.pieces.length] ?? 0;
  }

  /** A copy, unless it is in one piece. */
  whole(): Buffer {
    return (this.pieces.length === 1 && this.pieces[0]) || Buffer.concat(this.pieces, this.length);
  }

  text(from: number, to: number): ByteString {
    let text = '';
    for (let index = this.pieceAt(from); (this.starts[index] ?? to) < to; index++) {
      const start = this.starts[index] ?? 0;
      text += this.pieces[index]?.toString('latin1', Math.max(from - start, 0), to - start) ?? '';
    }
    return text;
  }

  edited(recipe: Recipe): Rope {
    const pieces: Buffer[] = [];
    for (const part of recipe) {
      if ('from' in part) this.collect(part, pieces);
      else pieces.push(part);
    }
    return Rope.joining(pieces);
  }

  private collect({ from, length }: Span, into: Buffer[]): void {
    const to = from + length;
    for (let index = this.pieceAt(from); (this.starts[index] ?? to) < to; index++) {
      const piece = this.pieces[index];
      const start = this.starts[index] ?? 0;
      if (!piece) return;
      const isInside = start >= from && start + piece.length <= to;
      into.push(isInside ? piece : piece.subarray(Math.max(from - start, 0), to - start));
    }
  }

  private pieceAt(offset: number): number {
    let index = 0;
    while ((this.starts[index + 1] ?? Infinity) <= offset) index++;
    return index;
  }
}
