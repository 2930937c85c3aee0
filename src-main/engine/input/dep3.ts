/** A diff that is no mail, with the prose above it: as quilt keeps it, or with Debian's DEP-3 fields. */
import { type ByteString, firstLine, isBlank, trim, trimEnd } from '../bytes';
import { detectFormat } from '../mail/foreign-formats';
import type { Letter } from '../mail/letter';
import { tidyMessage } from '../mail/message';

interface Field {
  name: ByteString;
  /** Its first line, and those that are folded below it, without their leading space. */
  lines: ByteString[];
}

const DIFF = /^(?:diff -|Index: |--- [^\n]*\n+\+\+\+ |\*\*\* [^\n]*\n--- )/m;
const KNOWN =
  /^(?:description|subject|author|from|origin|bug(?:-[\w-]+)?|forwarded|(?:reviewed|acked)-by|last-update|applied-upstream|date)$/i;
const FIELD = /^([A-Za-z][\w-]*):[ \t]*(.*)/;

/** dpatch and other scripts keep the fields in comments. Nothing below a "---" counts. */
function proseOf(text: ByteString): ByteString {
  const above = text.slice(0, Math.max(text.search(DIFF), 0)).replaceAll('\r\n', '\n');
  const [prose = ''] = above.split(/^---[ \t]*$/m, 1);
  if (!/^#{1,2} ?(?:DP: )?(?:description|subject|author|from):/im.test(prose)) return prose;
  return Array.from(prose.matchAll(/^#{1,2}(?!!) ?(?:DP: ?)?(.*)|^$/gm), ([, line = '']) => line).join('\n');
}

/** Fields may start any paragraph. All else is free text, which belongs to the description. */
function readProse(prose: ByteString): { fields: Field[]; text: ByteString } {
  const [fields, free] = [[] as Field[], [] as ByteString[]];
  let [open, startsParagraph] = [undefined as Field | undefined, true];
  for (const line of prose.split('\n')) {
    const [, name, value = ''] = FIELD.exec(line) ?? [];
    const isAuthor = /^(?:From|Author): .*@/.test(line);
    if (open && /^[ \t]/.test(line) && !isBlank(line)) open.lines.push(line.slice(1));
    else if (name && (open || isAuthor || (startsParagraph && KNOWN.test(name))))
      fields.push((open = { name, lines: [value] }));
    else {
      open = undefined;
      free.push(line);
    }
    startsParagraph = isBlank(line);
  }
  return { fields, text: tidyMessage(free.join('\n')) };
}

const named = (fields: Field[], pattern: RegExp): Field[] => fields.filter(({ name }) => pattern.test(name));

/** Tells it from a mail, and from the other formats that name an author, which have readers of their own. */
export function hasDep3Header(head: ByteString): boolean {
  const top = head.slice(0, head.search(/\n\r?\n/) + 1 || undefined);
  if (/^\s*From /.test(top) || /^(?:message-id|received|content-type):/im.test(top)) return false;
  const prose = proseOf(head);
  const { fields } = readProse(prose);
  const has = (name: RegExp): boolean => named(fields, name).length > 0;
  const hasMailHeaders = (text: ByteString): boolean =>
    text.split(/\n\r?\n/).some((paragraph) => /^from:/im.test(paragraph) && /^subject:/im.test(paragraph));
  if (/^description:/im.test(top) && has(/^description$/i)) return true;
  if (hasMailHeaders(head.slice(0, Math.max(head.search(DIFF), 0))) || /^commit [0-9a-f]{7}/m.test(prose))
    return false;
  const hasOtherFields = has(/^(?:origin|forwarded|last-update|bug(?:-[\w-]+)?)$/i);
  return has(/^(?:description|subject)$/i) || (hasOtherFields && detectFormat(head) !== 'stgit');
}

export function describedDiff(text: ByteString, source: string): Letter {
  const { fields, text: free } = readProse(proseOf(text));
  const unfolded = ({ lines }: Field): ByteString => lines.map(trim).filter(Boolean).join(' ');
  const descriptions = named(fields, /^(?:subject|description)$/i);
  const authors = named(fields, /^(?:author|from)$/i).map(unfolded);
  const [date] = named(fields, /^date$/i);
  // A Subject is folded as in a mail. Below a Description stands the long one, in which "." is an empty line.
  const paragraphs = descriptions.map((field, index) => {
    if (/^subject$/i.test(field.name)) return unfolded(field);
    const [first, ...rest] = field.lines
      .filter((line, at) => at > 0 || line)
      .map((line) => (trim(line) === '.' ? '' : line));
    return [first, ...(index === 0 ? [''] : []), ...rest].join('\n');
  });
  const author = authors.find((value) => value.includes('@'));
  const trailers = [
    ...fields
      .filter(({ name }) => !/^(?:subject|description|author|from|date)$/i.test(name))
      .map((field) => `${field.name}: ${unfolded(field)}`),
    ...authors
      .filter((value) => value !== author)
      .map((value) => `${author ? 'Co-authored-by' : 'Author'}: ${value}`),
  ];
  const message = tidyMessage([...paragraphs, free, trailers.join('\n')].join('\n\n'));
  const headers = `${author ? `From: ${author}\n` : ''}${date ? `Date: ${unfolded(date)}\n` : ''}Subject: ${firstLine(message)}\n`;
  const body = message.slice(firstLine(message).length + 1);
  const shielded = body.replace(/^(?=---|diff -|Index: )/gm, ' ');
  return {
    raw: `${headers}\n${trimEnd(shielded)}\n---\n${text.slice(Math.max(text.search(DIFF), 0))}`,
    original: text,
    source,
    notes: [],
    bare: !author,
    exactMessage: shielded === body ? undefined : message,
  };
}
