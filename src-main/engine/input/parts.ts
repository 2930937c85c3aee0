/** Finds the patches in a mail's MIME parts, and those that it forwards in its text. */
import { type ByteString, isBlank, toBuffer, toByteString } from '../bytes';
import { signedText } from '../mail/clear-signed';
import { type Header, formatHeaders, headerValue, readHeaders } from '../mail/headers';
import { DIFF_START, holdsDiff } from '../mail/letter';
import { MAX_MAIL_BYTES } from '../mail/mbox';
import { type MimePart, parseMime } from '../mail/mime';
import { prefixAt } from '../mail/prefixes';
import { headerText } from '../mail/readings';
import { Problem, orProblem } from '../problem';
import { Allowance } from './allowance';
import { decodeFile, isEncoded } from './decode';
import { textOfHtml } from './html';
import { attachedArchive, holdsPatchFiles, isArchive } from './packed';
import { plainDiffText } from './plain-text';
import { opaquelySigned } from './smime';

export interface Unpacked {
  /** The mail itself, if it is more than a wrapper, without the parts that would spoil its reading. */
  mail?: ByteString;
  /** The files and mails inside it that are patches with their own authors. */
  enclosed: ByteString[];
}

const COMMIT_LINE = /^>?From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001\r?\n/m;
const FORWARD_MARK =
  /^(?:-{2,} ?(?:Forwarded|Original) message ?-{2,}|Begin forwarded message:)\s*\n(?=(?:From|Subject|Date): )/im;
const LIST_FOOTER = /^\n{0,2}(?:_{20,}|-- )\r?\n/;
const BOUNDARY = 'patchdesk-part-boundary';

const typeOf = ({ headers }: MimePart): string =>
  (headerValue(headers, 'content-type') ?? 'text/plain').split(/[; \t(]/)[0]?.toLowerCase() ?? '';

const isMessage = (part: MimePart): boolean => ['message/rfc822', 'message/global'].includes(typeOf(part));

const isAttached = ({ headers }: MimePart): boolean =>
  /filename/i.test(headerValue(headers, 'content-disposition') ?? '');

const withoutContentHeaders = (headers: Header[]): Header[] =>
  headers.filter(({ name }) => !name.startsWith('content-'));

const isRespelled = (part: MimePart): boolean =>
  part.respelled || Boolean(part.multipart?.parts.some(isRespelled));

/** Outlook marks the mail below a reply as it marks one that it forwards. Only the subject and threading differ. */
function isAnswer(headers: Header[]): boolean {
  const subject = orProblem(() => headerText(headers, 'subject'));
  if (subject instanceof Problem) return false;
  const kind = prefixAt(subject, /^(?:\[[^\]]{0,80}\] ?){0,3}/.exec(subject)?.[0].length ?? 0)?.kind;
  return kind ? kind === 'reply' : ['in-reply-to', 'references'].some((name) => headerValue(headers, name));
}

/** An archive is opened only in a mail that is not inside another. */
export function unpackMail(received: ByteString, opensArchives = true): Unpacked {
  const parsed = orProblem(() => parseMime(received, 'by-standard'));
  if (parsed instanceof Problem) return { mail: received, enclosed: [] };
  const signed = opaquelySigned(parsed);
  const raw = signed === undefined ? received : formatHeaders(withoutContentHeaders(parsed.headers)) + signed;
  const root = raw === received ? parsed : orProblem(() => parseMime(raw, 'by-standard'));
  if (root instanceof Problem) return { mail: raw, enclosed: [] };
  if (root.multipart?.parts.length === 0) return { mail: withoutFalseMultipart(raw), enclosed: [] };

  const allowance = new Allowance('an attachment', MAX_MAIL_BYTES);
  const decoded = leavesOf(root).map((part) => ({ ...part, content: decodedContent(part, allowance) }));
  const leaves = withHtmlAsText(decoded, isAnswer(root.headers));
  const isPackedPatches = ({ content }: MimePart): boolean =>
    opensArchives &&
    isArchive(toBuffer(content.slice(0, 512))) &&
    holdsPatchFiles(attachedArchive(toBuffer(content)));
  const enclosedIn = (part: MimePart): ByteString | undefined =>
    isWholeMail(part) || isPackedPatches(part) ? part.content : forwardedIn(part.content, root.headers);
  const [only] = leaves;
  if (!root.multipart && only?.content === root.content && !isPackedPatches(only)) {
    const inner = isMessage(root) ? root.content : forwardedIn(root.content, root.headers);
    if (inner) return { enclosed: [inner] };
    return {
      mail: root.respelled ? `${formatHeaders(root.headers)}\n${readHeaders(raw).body}` : raw,
      enclosed: [],
    };
  }

  const inner = leaves.map(enclosedIn);
  const enclosed = inner.filter((content) => content !== undefined);
  const own = leaves.filter(
    (part, index) =>
      !inner[index] &&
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
  const plain = choices.filter((leaves) =>
    leaves.some((leaf) => typeOf(leaf) !== 'text/html' && !isBlank(leaf.content)),
  );
  return plain.find((leaves) => leaves.some((leaf) => holdsDiff(leaf.content))) ?? plain[0] ?? choices.flat();
}

/** An attachment is a saved file, with all that saving can do to one. */
function decodedContent({ content }: MimePart, allowance: Allowance): ByteString {
  const decoded = isEncoded(content)
    ? orProblem(() => toByteString(decodeFile(toBuffer(content), allowance.name, allowance)))
    : content;
  return decoded instanceof Problem ? content : plainDiffText(signedText(decoded) ?? decoded);
}

/** Where a mail has no other text. A patch of its own would not survive that, and stays as it is. */
function withHtmlAsText(leaves: MimePart[], isReply: boolean): MimePart[] {
  const isHtml = (part: MimePart): boolean => typeOf(part) === 'text/html';
  const isWritten = (part: MimePart): boolean =>
    typeOf(part) === 'text/plain' &&
    !isBlank(part.content) &&
    !isAttached(part) &&
    !LIST_FOOTER.test(part.content);
  if (leaves.some(isWritten)) return leaves;
  return leaves.map((part) => {
    const text = isHtml(part) && !isAttached(part) ? textOfHtml(part.content, part.charset) : undefined;
    const isKept = text === undefined || (!isReply && (holdsDiff(text) || holdsDiff(part.content)));
    return isKept ? part : { ...part, headers: [], charset: 'UTF-8', content: text };
  });
}

/** The mail with `change` made to each of its texts, decoded. */
export function withTexts(raw: ByteString, change: (text: ByteString) => ByteString): ByteString {
  const root = parseMime(raw, 'by-standard');
  return withParts(
    root.headers,
    allLeavesOf(root).map((part) => ({ ...part, content: change(part.content) })),
  );
}

function isWholeMail(part: MimePart): boolean {
  if (isMessage(part)) return true;
  if (!holdsDiff(part.content) || typeOf(part) === 'text/html') return false;
  if (/^(From [0-9a-f]{40,64} |# HG changeset patch|commit [0-9a-f]{40})/.test(part.content)) return true;
  const { headers } = readHeaders(part.content);
  return Boolean(isAttached(part) && headerValue(headers, 'from') && headerValue(headers, 'subject'));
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
  return `${formatHeaders(withoutContentHeaders(headers))}Content-Type: multipart/mixed; boundary=${BOUNDARY}\n\n${sections.join('')}--${BOUNDARY}--\n`;
}
