/** Finds the patches in a mail's MIME parts, and those that it forwards in its text. */
import { type ByteString, toBuffer, toByteString } from '../bytes';
import { signedText } from '../mail/clear-signed';
import { type Header, formatHeaders, headerValue, readHeaders } from '../mail/headers';
import { DIFF_START, holdsDiff } from '../mail/letter';
import { type MimePart, parseMime } from '../mail/mime';
import { prefixAt } from '../mail/prefixes';
import { headerText } from '../mail/readings';
import { Problem, orProblem } from '../problem';
import { decodeFile } from './decode';

export interface Unpacked {
  /** The mail itself, if it is more than a wrapper, without the parts that would spoil its reading. */
  mail?: ByteString;
  /** The files and mails inside it that are patches with their own authors. */
  enclosed: ByteString[];
}

const COMMIT_LINE = /^>?From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001\r?\n/m;
const FORWARD_MARK =
  /^(?:-{2,} ?(?:Forwarded|Original) message ?-{2,}|Begin forwarded message:)\s*\n(?=(?:From|Subject|Date): )/im;
const BOUNDARY = 'patchdesk-part-boundary';

const typeOf = ({ headers }: MimePart): string =>
  (headerValue(headers, 'content-type') ?? 'text/plain').split(/[; \t(]/)[0]?.toLowerCase() ?? '';

const isMessage = (part: MimePart): boolean => ['message/rfc822', 'message/global'].includes(typeOf(part));

const isRespelled = (part: MimePart): boolean =>
  part.respelled || Boolean(part.multipart?.parts.some(isRespelled));

/** Outlook marks the mail below a reply as it marks one that it forwards. Only the subject and threading differ. */
function isAnswer(headers: Header[]): boolean {
  const subject = orProblem(() => headerText(headers, 'subject'));
  if (subject instanceof Problem) return false;
  const kind = prefixAt(subject, /^(?:\[[^\]]{0,80}\] ?){0,3}/.exec(subject)?.[0].length ?? 0)?.kind;
  return kind ? kind === 'reply' : ['in-reply-to', 'references'].some((name) => headerValue(headers, name));
}

export function unpackMail(raw: ByteString): Unpacked {
  const root = orProblem(() => parseMime(raw, 'by-standard'));
  if (root instanceof Problem) return { mail: raw, enclosed: [] };
  if (root.multipart?.parts.length === 0) return { mail: withoutFalseMultipart(raw), enclosed: [] };
  if (!root.multipart && signedText(root.content) === undefined) {
    const inner = isMessage(root) ? root.content : forwardedIn(root.content, root.headers);
    if (inner) return { enclosed: [inner] };
    return {
      mail: root.respelled ? `${formatHeaders(root.headers)}\n${readHeaders(raw).body}` : raw,
      enclosed: [],
    };
  }

  const leaves = leavesOf(root).map((part) => ({ ...part, content: decodedContent(part) }));
  const enclosedIn = (part: MimePart): ByteString | undefined =>
    isWholeMail(part) ? part.content : forwardedIn(part.content, root.headers);
  const enclosed = leaves.map(enclosedIn).filter((content) => content !== undefined);
  const own = leaves.filter(
    (part) =>
      !enclosedIn(part) &&
      (typeOf(part) === 'text/plain' || (holdsDiff(part.content) && typeOf(part) !== 'text/html')),
  );
  if (enclosed.length > 0 && !own.some((part) => holdsDiff(part.content))) return { enclosed };

  const all = allLeavesOf(root);
  const untouched =
    !isRespelled(root) &&
    own.length === all.length &&
    own.every((part, index) => part.content === all[index]?.content);
  return { mail: untouched || own.length === 0 ? raw : withParts(root.headers, own), enclosed };
}

const allLeavesOf = (part: MimePart): MimePart[] => part.multipart?.parts.flatMap(allLeavesOf) ?? [part];

/** Of alternatives, only the plainest counts. */
function leavesOf(part: MimePart): MimePart[] {
  if (!part.multipart) return [part];
  const choices = part.multipart.parts.map(leavesOf);
  if (typeOf(part) !== 'multipart/alternative') return choices.flat();
  const plain = choices.filter((leaves) => leaves.some((leaf) => typeOf(leaf) !== 'text/html'));
  return plain.find((leaves) => leaves.some((leaf) => holdsDiff(leaf.content))) ?? plain[0] ?? choices.flat();
}

/** An attachment is a saved file, with all that saving can do to one. */
function decodedContent({ content }: MimePart): ByteString {
  const decoded = orProblem(() => toByteString(decodeFile(toBuffer(content), 'an attachment')));
  return decoded instanceof Problem ? content : (signedText(decoded) ?? decoded);
}

function isWholeMail(part: MimePart): boolean {
  if (isMessage(part)) return true;
  if (!holdsDiff(part.content) || typeOf(part) === 'text/html') return false;
  if (/^(From [0-9a-f]{40,64} |# HG changeset patch|commit [0-9a-f]{40})/.test(part.content)) return true;
  const { headers } = readHeaders(part.content);
  const isAttached = /filename/i.test(headerValue(part.headers, 'content-disposition') ?? '');
  return Boolean(isAttached && headerValue(headers, 'from') && headerValue(headers, 'subject'));
}

/** A whole patch that was pasted below some prose. At the very top, git reads its headers by itself. */
function forwardedIn(text: ByteString, carrier: Header[]): ByteString | undefined {
  const diffStart = text.search(DIFF_START);
  const prose = text.slice(0, Math.max(diffStart, 0));
  // In a commit's own message, above its diffstat, such lines are a quotation unless they bring their own subject.
  const pasted = COMMIT_LINE.exec(prose);
  const mark = FORWARD_MARK.exec(prose);
  const start = pasted
    ? pasted.index + (pasted[0].startsWith('>') ? 1 : 0)
    : mark
      ? mark.index + mark[0].length
      : -1;
  if (start < 0 || /^-+ ?(>8|8<)/m.test(prose)) return undefined;
  if (mark && mark.index < start && /original/i.test(mark[0]) && isAnswer(carrier)) return undefined;
  const { headers } = readHeaders(text.slice(start));
  const subject = headerValue(headers, 'subject') ?? '';
  return headerValue(headers, 'from') && /\[[^\]]*PATCH/i.test(subject) ? text.slice(start) : undefined;
}

function withoutFalseMultipart(raw: ByteString): ByteString {
  const { headers, body } = readHeaders(raw);
  const charset = /charset="?[\w-]+"?/i.exec(headerValue(headers, 'content-type') ?? '')?.[0];
  const kept = headers.filter(({ name }) => name !== 'content-type');
  return `${formatHeaders(kept)}Content-Type: text/plain${charset ? `; ${charset}` : ''}\n\n${body}`;
}

function withParts(headers: Header[], parts: MimePart[]): ByteString {
  const sections = parts.map(({ charset, content }) => {
    const text = content.endsWith('\n') ? content : `${content}\n`;
    return `--${BOUNDARY}\nContent-Type: text/plain${charset ? `; charset=${charset}` : ''}\n\n${text}`;
  });
  const kept = headers.filter(({ name }) => !name.startsWith('content-'));
  return `${formatHeaders(kept)}Content-Type: multipart/mixed; boundary=${BOUNDARY}\n\n${sections.join('')}--${BOUNDARY}--\n`;
}
