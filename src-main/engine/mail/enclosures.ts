/** A patch or a mailbox that is sent inside a mail has separator lines of its own, which not every mbox escapes. */
import type { ByteString } from '../bytes';
import { plainContentType } from './content-type';
import { headerParameter, headerValue, readHeaders } from './headers';

/** `goes-on` is for the part of a mailbox that has been read so far. */
type Extent = 'whole' | 'goes-on';

const LONGEST_HEAD = 64 * 1024;
// A multipart that is not taken up again within these was cut off.
const MOST_ENCLOSED_MAILS = 500;
const MOST_ENCLOSED_BYTES = 64 * 2 ** 20;
const COMMIT_SEPARATOR = /^From [0-9a-f]{40,64} Mon Sep 17 /;

function headOf(mail: Buffer): ByteString {
  const top = mail.subarray(0, LONGEST_HEAD);
  const end = top.indexOf('\n\n');
  const head = top.toString('latin1', 0, end < 0 ? top.length : end + 1);
  return head.slice(0, head.indexOf('\n\r\n') + 1 || undefined);
}

function boundaryOf(head: ByteString): ByteString | undefined {
  if (!/boundary/i.test(head)) return undefined;
  const type = headerValue(readHeaders(head).headers, 'content-type');
  return (type && headerParameter(plainContentType(type), 'boundary')) || undefined;
}

const startsWithCommit = (mail: Buffer): boolean => COMMIT_SEPARATOR.test(mail.toString('latin1', 0, 90));

/** A real patch would have a bare "=" somewhere, or no escape at all. */
function isQuotedPrintable(text: ByteString): boolean {
  return (
    /=(?:3D|20|09|[C-F][0-9A-F]=|\r?\n)/.test(text) && !/=(?![0-9A-F]{2}|[ \t]*\r?\n)|[\x80-\xff]/.test(text)
  );
}

/** Those of `separators` that start a mail of the mailbox itself. Where that cannot be told yet, the list ends. */
export function outerSeparators(mailbox: Buffer, separators: number[], extent: Extent): number[] {
  const section = (index: number): Buffer => mailbox.subarray(separators[index], separators[index + 1]);

  /** Gives the first separator after the multipart that opens in section `first`. */
  const afterMultipart = (first: number, boundary: ByteString): number | undefined => {
    const holds = (index: number, text: ByteString): boolean => section(index).includes(text, 0, 'latin1');
    if (!holds(first, `\n--${boundary}`)) return first + 1;
    let last = first;
    for (let next = first + 1; !holds(last, `\n--${boundary}--`); next++) {
      const start = separators[next];
      if (start === undefined) return extent === 'whole' ? last + 1 : undefined;
      if (next - last > MOST_ENCLOSED_MAILS || start - (separators[last + 1] ?? 0) > MOST_ENCLOSED_BYTES)
        break;
      if (!holds(next, `\n--${boundary}`)) continue;
      // A later mail that has the same boundary declares it before it uses it.
      if (boundaryOf(headOf(section(next)))?.startsWith(boundary)) break;
      last = next;
    }
    return last + 1;
  };

  const afterPasted = (first: number): number | undefined => {
    let next = first + 1;
    for (; next < separators.length && startsWithCommit(section(next)); next++) {
      if (extent === 'goes-on' && next === separators.length - 1) return undefined;
      if (section(next).length > MOST_ENCLOSED_BYTES || !isQuotedPrintable(section(next).toString('latin1')))
        break;
    }
    return next;
  };

  const outer: number[] = [];
  for (let index: number | undefined = 0; index !== undefined && index < separators.length;) {
    outer.push(separators[index] ?? 0);
    if (index === separators.length - 1) break;
    const head = headOf(section(index));
    const boundary = boundaryOf(head);
    if (boundary) index = afterMultipart(index, boundary);
    else if (!COMMIT_SEPARATOR.test(head) && /^content-transfer-encoding: *quoted-printable/im.test(head))
      index = afterPasted(index);
    else index++;
  }
  return outer;
}
