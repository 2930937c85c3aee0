import { type ByteString, endOfLine, toText, withoutNewline } from '../bytes';
import { type Hint, Problem } from '../problem';

/** A patch that cannot be parsed. Its words are git's; its hints say what probably happened. */
export class CorruptPatch extends Problem {
  constructor(
    private readonly what: string,
    readonly line: number,
    hints: Hint[],
    private readonly quoted?: string,
  ) {
    super('corrupt-patch', '', hints);
    this.message = this.describedAt(`line ${line}`);
  }

  describedAt(place: string): string {
    return `${this.what} at ${place}${this.quoted === undefined ? '' : `: ${this.quoted}`}`;
  }
}

/** Walks a patch line by line, and knows the line number for errors. */
export class LineCursor {
  offset = 0;
  lineNumber = 1;
  /** With its line end. Empty at the end of the text. */
  line: ByteString;

  constructor(readonly text: ByteString) {
    this.line = text.slice(0, endOfLine(text, 0));
  }

  get atEnd(): boolean {
    return this.line === '';
  }

  /** Returns the current line and moves past it. */
  take(): ByteString {
    const taken = this.line;
    this.skip(1, this.offset + taken.length);
    return taken;
  }

  /** Moves past `count` lines, which end at `offset`. */
  skip(count: number, offset: number): void {
    this.offset = offset;
    this.lineNumber += count;
    this.line = this.text.slice(offset, endOfLine(this.text, offset));
  }

  peek(linesAhead: number): ByteString {
    let start = this.offset;
    for (let skipped = 0; skipped < linesAhead; skipped++) start = endOfLine(this.text, start);
    return this.text.slice(start, endOfLine(this.text, start));
  }

  corrupt(what: string, ...hints: Hint[]): CorruptPatch {
    return new CorruptPatch(what, this.lineNumber, hints);
  }

  /** Also shows the line, or the part of it that is wrong. */
  corruptLine(what: string, hints: Hint[] = [], part = this.line): CorruptPatch {
    return new CorruptPatch(what, this.lineNumber, hints, toText(withoutNewline(part).slice(0, 200)));
  }
}
