import { type ByteString, trim, trimStart, withoutNewline } from '../bytes';

export type AuthorHeader = 'from' | 'subject' | 'date';

export function startsPatch(line: ByteString): boolean {
  return /^(diff -|Index: |--- [^ \t\r\n]|---[ \t\r]*\n)/.test(line);
}

/** A line that is mostly perforation and holds a pair of scissors, such as "-- >8 --". */
export function isScissorsLine(line: ByteString): boolean {
  if (!/>8|8<|>%|%</.test(line)) return false;
  const visible = trim(line);
  let perforation = 0;
  let gaps = 0;
  for (const [run] of visible.matchAll(/(?:-|>8|8<|>%|%<)(?:-|>8|8<|>%|%<|[ \t])*/g)) {
    perforation += run.length;
    gaps += run.replace(/[^ \t]/g, '').length;
  }
  return visible.length >= 8 && visible.length < perforation * 3 && gaps * 2 < perforation;
}

/** Collects the lines above the patch: first any From, Subject and Date that override the mail's, then the message. */
export class MessageReader {
  overrides: Partial<Record<AuthorHeader, ByteString>> = {};
  message: ByteString = '';
  private atTop = true;
  private openHeader: AuthorHeader | undefined;

  constructor(
    private readonly useScissors: boolean,
    private readonly readsHeaders: boolean,
  ) {}

  /** Returns false, and takes nothing, at the line that starts the patch. */
  take(line: ByteString): boolean {
    if (this.useScissors && isScissorsLine(line)) {
      this.overrides = {};
      this.message = '';
      this.atTop = true;
      this.openHeader = undefined;
      return true;
    }
    if (this.atTop && this.takeAtTop(line)) return true;
    this.atTop = false;
    if (startsPatch(line)) return false;
    this.message += line;
    return true;
  }

  private takeAtTop(line: ByteString): boolean {
    const text = withoutNewline(line);
    if (text === '') {
      this.atTop = this.openHeader === undefined;
      return true;
    }
    if (!this.readsHeaders) return false;
    if (this.openHeader && /^[ \t]/.test(text)) {
      this.overrides[this.openHeader] = withoutNewline(this.overrides[this.openHeader] ?? '') + line;
      return true;
    }
    this.openHeader = undefined;
    if (/^>From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001$/.test(text)) return true;
    if (/^\[PATCH\][ \t\r\n]/.test(line)) {
      this.overrides.subject = line;
      return true;
    }
    const name = /^(from|subject|date):/i.exec(text)?.[1]?.toLowerCase() as AuthorHeader | undefined;
    if (!name || this.overrides[name] !== undefined) return false;
    this.overrides[name] = trimStart(line.slice(name.length + 1));
    this.openHeader = name;
    return true;
  }
}
