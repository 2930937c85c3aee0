/** Where a mail can be read in another way than git reads it. */
import { type ByteString, collapseSpace, splitLines, trim } from '../bytes';
import type { Person } from '../objects/person';
import { parseAddress } from './address';
import { isScissorsLine } from './body';
import { forgivingConverter } from './charset';
import { type Header, decodeWords, headerValue } from './headers';
import type { MailInfo } from './mailinfo';

type Parts = Pick<MailInfo, 'body' | 'patch'>;

const DIFFSTAT = /^ \d+ files? changed(?:, \d+ insertions?\(\+\))?(?:, \d+ deletions?\(-\))?\r?$/m;

export function headerText(headers: Header[], name: string): ByteString {
  return collapseSpace(
    decodeWords(
      headerValue(headers, name) ?? '',
      forgivingConverter('UTF-8', () => undefined),
    ),
  );
}

// The plain search is many times quicker, and settles it for a patch without a diffstat.
const diffstatEnd = (patch: ByteString): number => (patch.includes('changed') ? patch.search(DIFFSTAT) : -1);

/** Moves all above the `---` that introduces the diffstat back into the message. */
function splitAtDiffstat({ body, patch }: Parts): Parts | undefined {
  const statEnd = diffstatEnd(patch);
  const separator = [...patch.slice(0, Math.max(statEnd, 0)).matchAll(/^---[ \t\r]*\n/gm)].at(-1)?.index;
  return separator ? { body: body + patch.slice(0, separator), patch: patch.slice(separator) } : undefined;
}

/** A diff above the diffstat is one that the message quotes: the real one follows the diffstat, which lists it. */
export function keepingQuotedDiff(parts: Parts): Parts | undefined {
  if (
    /^---[ \t\r]*\n/.test(parts.patch) &&
    !/^(diff -|--- \S)/m.test(parts.patch.slice(0, Math.max(diffstatEnd(parts.patch), 0)))
  )
    return undefined;
  const moved = splitAtDiffstat(parts);
  if (!moved || !/^(diff -|--- \S)/m.test(moved.patch)) return undefined;
  const between = moved.body.slice(parts.body.length);
  // Two whole patches, one after the other, are not a quotation.
  if (/^Subject: /m.test(between) && /^From:? /m.test(between)) return undefined;
  // Below a "---", the quotation is among the notes, which are not committed either way.
  return /^---[ \t\r]*\n/.test(parts.patch) ? { body: parts.body, patch: moved.patch } : moved;
}

/** Without a diffstat, a sign-off between the `---` and the diff shows where the message ends. */
function splitBelowSignOff({ body, patch }: Parts): Parts | undefined {
  const above = patch.slice(0, Math.max(patch.search(/^(?:diff -|Index: |--- \S)/m), 0));
  const signOff = above.lastIndexOf('\nSigned-off-by: ');
  if (signOff < 0) return undefined;
  const separator = above.slice(signOff).search(/^---[ \t\r]*\n/m);
  const end = separator < 0 ? above.length : signOff + separator;
  return { body: body + patch.slice(0, end), patch: patch.slice(end) };
}

/** The reading in which a `---` line is part of the message, if there are signs that it was. */
export function keepingDashes(parts: Parts): Parts | undefined {
  const moved = splitAtDiffstat(parts) ?? splitBelowSignOff(parts);
  return moved && !/^Signed-off-by: /m.test(parts.body) ? moved : undefined;
}

/** The brackets that git cuts from a subject although they are no mailing tag, such as "[ABC-123]". */
export function cutBrackets(headers: Header[]): ByteString | undefined {
  const groups: string[] =
    /^(?:\[[^\]]*\] ?)+/.exec(headerText(headers, 'subject'))?.[0].match(/\[[^\]]*\]/g) ?? [];
  const tag = groups.findLastIndex((group) => /PATCH|RFC|RESEND|^\[(v\d+|\d+\/\d+)\]$/i.test(group));
  const kept = groups.filter(
    (group, index) => (tag >= 0 && index > tag) || /^\[([A-Z][A-Z0-9]+-\d+|#\d+)\]$/.test(group),
  );
  return kept.length > 0 ? kept.join(' ') : undefined;
}

export const hasScissors = (body: ByteString): boolean => splitLines(body).some(isScissorsLine);

/** Lists that rewrite From as "Name via list", for DMARC, leave the sender in another header. */
export function senderBehindList(headers: Header[]): Person | undefined {
  const sender = parseAddress(headerText(headers, 'from'));
  if (!/ via /.test(sender.name)) return undefined;
  const original = ['x-original-from', 'reply-to']
    .map((name) => parseAddress(headerText(headers, name)))
    .find(({ email }) => email !== '' && email !== sender.email);
  if (!original) return undefined;
  return {
    name: original.name === original.email ? nameBeforeVia(sender.name) : original.name,
    email: original.email,
  };
}

export const nameBeforeVia = (name: ByteString): ByteString =>
  / via /.test(name) ? trim(name.slice(0, name.indexOf(' via ')).replace(/^'|'$/g, '')) : name;

export const authorBehindList = ({ headers, author }: MailInfo): Person | undefined =>
  author?.email === parseAddress(headerText(headers, 'from')).email ? senderBehindList(headers) : undefined;
