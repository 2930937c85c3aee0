import { isUtf8 } from 'node:buffer';
import { looksBinary, toBuffer, toByteString } from '../../engine/bytes';
import { tryRecode } from '../../engine/mail/charset';
import { Problem } from '../../engine/problem';

const LINE = /([^\r\n]*)(\r\n|\r|\n|$)/g;

/** A file opened for editing. The editor sees plain text with LF; saving gives back the file's own encoding and line ends. */
export class TextFile {
  readonly text: string;

  private constructor(
    private readonly decoded: string,
    private readonly encode: (text: string) => Buffer,
  ) {
    this.text = decoded.replace(/\r\n?/g, '\n');
  }

  /** Gives `undefined` for what is not text. */
  static open(content: Buffer): TextFile | undefined {
    const mark = content.toString('hex', 0, 3);
    if (/^(fffe|feff)/.test(mark) && content.length % 2 === 0) {
      const ordered = (bytes: Buffer): Buffer =>
        mark.startsWith('feff') ? Buffer.from(bytes).swap16() : bytes;
      return new TextFile(ordered(content).toString('utf16le').slice(1), (text) =>
        ordered(Buffer.from(`\uFEFF${text}`, 'utf16le')),
      );
    }
    if (looksBinary(content)) return undefined;
    if (!isUtf8(content)) return TextFile.inLegacyCharset(content);
    const bom = mark === 'efbbbf' ? '\uFEFF' : '';
    return new TextFile(content.toString().slice(bom.length), (text) => Buffer.from(bom + text));
  }

  /** Whatever the charset really is, a one-byte reading gives every untouched byte back. */
  private static inLegacyCharset(content: Buffer): TextFile {
    const [charset = 'latin1', utf8 = ''] =
      ['windows-1252', 'latin1']
        .map((name) => [name, tryRecode(toByteString(content), name, 'UTF-8')])
        .find(([, text]) => text !== undefined) ?? [];
    return new TextFile(toBuffer(utf8).toString(), (text) => {
      const bytes = tryRecode(toByteString(Buffer.from(text)), 'UTF-8', charset);
      if (bytes !== undefined) return toBuffer(bytes);
      throw new Problem('input', 'the file is not UTF-8, and its charset lacks a character that was typed', [
        'Remove that character to save.',
      ]);
    });
  }

  /** A line that is still there keeps its own line end, and a new one gets the file's usual one. */
  withText(text: string): Buffer {
    const endsOf = new Map<string, string[]>();
    const counts = new Map<string, number>();
    for (const [, line = '', end = ''] of this.decoded.matchAll(LINE)) {
      if (end === '') continue;
      if (!endsOf.get(line)?.push(end)) endsOf.set(line, [end]);
      counts.set(end, (counts.get(end) ?? 0) + 1);
    }
    const usual = [...counts].sort((first, second) => second[1] - first[1])[0]?.[0] ?? '\n';
    const restored =
      counts.size < 2
        ? text.replace(/\r?\n/g, usual)
        : text.replace(/([^\n]*)\n/g, (_, line: string) => line + (endsOf.get(line)?.shift() ?? usual));
    return this.encode(restored);
  }
}
