/** Turns the text of a file, however it was saved or pasted, into plain mails. */
import { type ByteString, toBuffer } from '../bytes';
import { detectFormat, mailFromMercurial, mailFromStgit } from '../mail/foreign-formats';
import { headerValue, readHeaders } from '../mail/headers';
import { DIFF_START, type Letter, holdsDiff, plainLetter } from '../mail/letter';
import {
  isMboxrd,
  isSeparator,
  splitMbox,
  startsWithSeparator,
  stripCarriageReturns,
  unescapeMboxrd,
} from '../mail/mbox';
import { plainSpaces } from '../patch/repair/text';
import { Problem, orProblem } from '../problem';
import { fromGitweb, fromMailman } from './archives';
import { decodeFile } from './decode';
import { describedDiff, hasDep3Header } from './dep3';
import { gitLogStart, lettersFromGitLog } from './git-log';
import { type ReadPiece, attachedArchive, isArchive, piecesOfPacked } from './packed';
import { unpackMail } from './parts';
import { plainDiffText, withLineFeeds } from './plain-text';

export interface Recognition {
  source: string;
  /** An explicit `--keep-cr` or `--no-keep-cr`. Without one, CRs go only where a mail client put them on every line. */
  keepCr?: boolean;
}

const MAX_ENCLOSING_DEPTH = 10;
const COMMIT_SEPARATOR = /^From [0-9a-f]{40,64} Mon Sep 17 00:00:00 2001/m;
const HEAD_BYTES = 64 * 1024;
const MAIL_START =
  /^(?:From [^\n]*\d:\d\d:\d\d[^\n]*\n[\w-]+: |(?:(?:Date|Subject|To|Cc|Message-I[Dd]): [^\n]*\n){0,5}From: [^\n]*\n(?:[\w-]+:| |\t))/m;

export function lineEndsOf(mail: ByteString, keepCr: boolean | undefined): ByteString {
  if (keepCr !== undefined) return keepCr ? mail : stripCarriageReturns(mail);
  // The separator line may have been added by a program with other line ends than the mail's.
  const isCrlf = /^(?:From [^\n]*\n)?[^\n]*\r\n/.test(mail);
  return isCrlf ? stripCarriageReturns(mail) : mail;
}

/** Gives nothing for content that is neither mail nor a diff. */
export function lettersIn(saved: Buffer, how: Recognition, depth = 0): Letter[] {
  const content = withPlainSeparators(withDatedSeparators(withUsualLineEnds(saved)));
  const head = content.toString('latin1', 0, HEAD_BYTES);
  if (isMail(head) && !hasDep3Header(head))
    return splitMails(content).flatMap((mail) => lettersInMail(mail, how, depth));

  const { source } = how;
  const text = withoutWrapping(lineEndsOf(content.toString('latin1'), how.keepCr));
  const format = detectFormat(text.slice(0, HEAD_BYTES));
  if (format === 'hg')
    return text
      .split(/^(?=# HG changeset patch$)/m)
      .map((patch) => ({ ...plainLetter(patch, source), raw: mailFromMercurial(patch) }));

  const diffStart = text.search(DIFF_START);
  if (diffStart >= 0 && hasDep3Header(text.slice(0, HEAD_BYTES))) return [describedDiff(text, source)];
  const above = text.slice(0, diffStart < 0 ? HEAD_BYTES : diffStart);
  const [logStart, mailStart] = [gitLogStart(above), above.search(MAIL_START)];
  if (logStart >= 0 && (mailStart < 0 || logStart < mailStart))
    return lettersFromGitLog(text.slice(logStart), source);
  const isWholeMail =
    mailStart >= 0 && headerValue(readHeaders(text.slice(mailStart)).headers, 'subject') !== undefined;
  if (isWholeMail)
    return splitMails(toBuffer(text.slice(mailStart))).flatMap((mail) => lettersInMail(mail, how, depth));
  if (format === 'stgit') return [{ ...plainLetter(text, source), raw: mailFromStgit(text) }];
  return diffStart < 0 ? [] : [describedDiff(text, source)];
}

export function lettersInMail(original: ByteString, how: Recognition, depth = 0): Letter[] {
  const isEscaped = isMboxrd(original) && original.includes('>From ');
  const raw = lineEndsOf(withLineFeeds(isEscaped ? unescapeMboxrd(original) : original), how.keepCr);
  const { mail, enclosed } =
    depth < MAX_ENCLOSING_DEPTH ? unpackMail(raw, depth === 0) : { mail: raw, enclosed: [] };
  const inner = enclosed.flatMap((content) => enclosedLetters(toBuffer(content), how, depth + 1));
  const carrierId = inner.length > 0 ? headerValue(readHeaders(raw).headers, 'message-id') : undefined;
  const own = mail ?? (inner.length === 0 ? raw : undefined);
  return [
    ...(own === undefined
      ? []
      : [fromGitweb(fromMailman({ raw: own, original, source: how.source, notes: [] }))]),
    ...inner.map((letter) => ({ ...letter, original, carrierId })),
  ];
}

function enclosedLetters(content: Buffer, how: Recognition, depth: number): Letter[] {
  if (!isArchive(content)) return lettersIn(content, how, depth);
  const read: ReadPiece = (piece, name) => lettersIn(decodeFile(piece, name), how, depth);
  const pieces = orProblem(() => [...piecesOfPacked(attachedArchive(content), read)]);
  return pieces instanceof Problem ? [] : pieces.flatMap(({ letters }) => letters);
}

function withUsualLineEnds(content: Buffer): Buffer {
  const head = content.toString('latin1', 0, HEAD_BYTES);
  return withLineFeeds(head) === head ? content : toBuffer(withLineFeeds(content.toString('latin1')));
}

/** Some releases of Thunderbird write "From " and nothing more, where git sees no separator. */
function withDatedSeparators(content: Buffer): Buffer {
  if (!/^From \r?\n/.test(content.toString('latin1', 0, 8))) return content;
  const dated = content
    .toString('latin1')
    .replace(/^From (?=\r?\n[\w-]+:)/gm, 'From - Thu Jan  1 00:00:00 1970');
  return toBuffer(dated);
}

/** A page's no-break spaces in a separator line would hide the mail below it. */
function withPlainSeparators(content: Buffer): Buffer {
  if (!content.includes('From\u00a0') && !content.includes('From\xa0', 0, 'latin1')) return content;
  const plain = (line: ByteString): ByteString => plainSpaces(line).replace(/ +/g, ' ');
  return toBuffer(
    content
      .toString('latin1')
      .replace(/^From\xc2?\xa0.*/gm, (line) => (isSeparator(`${plain(line)}\n`) ? plain(line) : line)),
  );
}

/** Also where the first separator was lost in copying: a later one that follows a whole patch still starts a mail. */
function splitMails(content: Buffer): ByteString[] {
  const mails = splitMbox(content, true);
  const [only] = mails;
  if (!only || startsWithSeparator(content)) return mails;
  const second = only.search(COMMIT_SEPARATOR);
  const first = only.slice(0, Math.max(second, 0));
  const hasParts = headerValue(readHeaders(first).headers, 'content-type')?.includes('boundary');
  return hasParts || !holdsDiff(first) ? mails : [first, ...splitMbox(toBuffer(only.slice(second)), true)];
}

function isMail(head: ByteString): boolean {
  if (detectFormat(head) !== 'mbox') return false;
  return /^\s*From /.test(head)
    ? MAIL_START.test(head)
    : readHeaders(head.trimStart()).headers.some(({ name }) => name === 'from' || name === 'subject');
}

/** Drops a terminal's colours, and the fences of a chat or a wiki. */
function withoutWrapping(text: ByteString): ByteString {
  const plain = plainDiffText(text);
  const fence = /^(`{3,}|~{3,})[\w-]*\n/m.exec(plain);
  if (!fence || fence.index > plain.search(DIFF_START)) return plain;
  // A line of a diff never starts with a backtick, but one of the commit message may.
  const closing = new RegExp(`(^${DIFF_START.source.slice(1)}[^]*?)^${fence[1]}[ \\t]*$`, 'm');
  const isAroundAll =
    !MAIL_START.test(plain.slice(0, fence.index)) && gitLogStart(plain.slice(0, fence.index)) < 0;
  return isAroundAll ? plain.slice(fence.index + fence[0].length).replace(closing, '$1') : plain;
}
