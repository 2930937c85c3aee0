import { type ByteString, firstLine } from '../bytes';
import { formatMailbox, subjectHeader } from '../mail/header-text';
import { formatHeaders } from '../mail/headers';
import { letterId } from '../mail/letter';
import { cleanSubject } from '../mail/subject';
import { formatPerson } from '../objects/commit';
import type { AmOptions } from '../plan/options';
import type { PatchMail } from '../plan/patch-mail';

/** A mail as a stopped run keeps it. */
export interface StoredMail {
  /** What git reads. */
  raw: ByteString;
  /** For a mail that was rewritten: how it came, which letter it was, and its message to the byte. */
  rewritten?: { original: ByteString; letterId: string; message: ByteString };
}

const THREAD_HEADERS = new Set(['in-reply-to', 'references', 'to', 'cc']);
const STYLE = { charset: 'UTF-8', encode: false };

/** Whether git, reading `message` from a mail, would take one of its lines for the start of the patch. */
export const gitWouldCut = (message: ByteString): boolean =>
  /\n(diff -|Index: |--- [^ \t\r\n]|---[ \t\r]*\n)/.test(message);

/** A mail that was repaired or edited is written anew, so that git makes the same commit from it as we would. */
export function storedForm(
  { letter, altered, info, author, message }: PatchMail,
  options: AmOptions,
): StoredMail {
  if (!altered) return { raw: letter.raw };
  // git would strip "[ticket]" or "Re:" from a subject, but not from the first line of a mail without one
  // (service/run/runs.test.ts).
  const title = firstLine(message);
  const subject = cleanSubject(title, options.keepSubject) === title ? title : '';
  // With --message-id the message has the ID already.
  const kept = info.headers.filter(
    ({ name }) => THREAD_HEADERS.has(name) || (name === 'message-id' && !options.messageId),
  );
  // Indented, a quoted diff stays text for git too. Our own reading takes the exact message.
  const body = message
    .slice(subject ? subject.length + 1 : 0)
    .replace(/^(?=diff -|Index: |--- [^ \t\r\n]|\+\+\+ |@@ -)/gm, ' ');
  const raw = [
    `From: ${formatMailbox(author, 'From: '.length, STYLE)}\n`,
    author.date && `Date: ${author.date}\n`,
    subjectHeader(options.keepSubject === 'all' ? '' : '[PATCH] ', subject, STYLE),
    formatHeaders(kept),
    '\n',
    // A body that starts like a header needs real ones above it.
    /^\n*(From|Subject|Date):/i.test(body) ? `From: ${formatPerson(author)}\n\n` : '',
    body,
    info.patch,
  ].join('');
  return { raw, rewritten: { original: letter.original, letterId: letterId(letter), message } };
}
