import { createHash } from 'node:crypto';
import type { OtherMailKind } from '../../../shared/review';
import { type ByteString, collapseSpace, trim } from '../bytes';
import { parseAddress } from '../mail/address';
import { headerValue, readHeaders } from '../mail/headers';
import { type Letter, holdsDiff, letterId, placeOf } from '../mail/letter';
import { type MailInfo, type MailinfoOptions, readMailInfo } from '../mail/mailinfo';
import { hasScissors, headerText } from '../mail/readings';
import { whyUnreadable } from '../patch/absent';
import type { Person } from '../objects/person';
import { Problem, orProblem } from '../problem';
import { type DiffSigns, diffSigns, readsAsReply } from './replies';
import { type Sketch, sketchOf } from './sketch';
import { type Tags, parseTags } from './tags';

/** What grouping needs to know of a mail. */
export interface MailOutline extends Tags, Sketch {
  id: string;
  letter: Pick<Letter, 'source' | 'batch' | 'carrierId'>;
  /** Its place in the input, from 0. */
  index: number;
  messageId?: string;
  /** The mails above it in its thread, the nearest first. */
  ancestors: string[];
  sender: Person;
  /** In seconds; `NaN` without a readable date. */
  time: number;
  /** Holds at least the mail's own trailers. */
  text: ByteString;
  hasDiff: boolean;
  /** A reply that is meant to be applied, by its scissors line or its own Subject. */
  standsAlone: boolean;
  /** Present if it has a diff. */
  signs?: DiffSigns;
  paths: ByteString[];
  /** Equal for a mail that was sent or saved twice. */
  fingerprint: string;
  problem?: { message: string };
}

export interface MailSummary extends MailOutline {
  letter: Letter;
  subject: ByteString;
  /** All above the patch. For a mail without a diff, all of its text. */
  text: ByteString;
  problem?: Problem;
}

const READING: MailinfoOptions = {
  keepSubject: 'all',
  scissors: false,
  quotedCr: 'nowarn',
  charset: 'UTF-8',
  forgiveCharset: true,
  mime: 'by-standard',
};

const idsIn = (value: ByteString | undefined): string[] =>
  value?.match(/(?<=<)[^<>]+(?=>)/g) ?? (value ? [value] : []);

export const messageIdIn = (value: ByteString | undefined): string | undefined => idsIn(value)[0];

function withoutSignature(patch: ByteString): ByteString {
  const start = patch.indexOf('\n-- \n', patch.lastIndexOf('\n@@'));
  return start < 0 ? patch : patch.slice(0, start);
}

export const readLetter = (letter: Letter): MailInfo | Problem =>
  orProblem(() => readMailInfo(letter.raw, READING));

export const summarise = (letter: Letter, index: number): MailSummary =>
  summariseReading(readLetter(letter), letter, index);

export function summariseReading(info: MailInfo | Problem, letter: Letter, index: number): MailSummary {
  const { headers, body, patch } =
    info instanceof Problem ? { ...readHeaders(letter.raw), body: '', patch: '' } : info;
  const readable = (name: string): ByteString => {
    const text = orProblem(() => headerText(headers, name));
    return text instanceof Problem ? (headerValue(headers, name) ?? '') : text;
  };
  const subject = readable('subject');
  // In a folder with a series file, the tags and threads that the patches had upstream say nothing.
  const place = placeOf(letter);
  const tags = { ...parseTags(subject), ...(place && { ...place, version: undefined, isReply: false }) };
  const idsOf = (name: string): string[] => (place ? [] : idsIn(headerValue(headers, name)));
  const inBodySubject = info instanceof Problem || info.subject === subject ? undefined : info.subject;
  const hasDiff = holdsDiff(patch) || /^diff[ \xc2]/m.test(patch);
  const sender = parseAddress(readable('from'));
  const ancestors = [...new Set([...idsOf('in-reply-to'), ...idsOf('references').reverse()])];
  const signs = hasDiff ? diffSigns(body, patch, sender) : undefined;
  const standsAlone = hasDiff && (hasScissors(body) || Boolean(inBodySubject));
  // Some clients and archives leave out the "Re:".
  const isReply = tags.isReply || (ancestors.length > 0 && !standsAlone && readsAsReply(body, signs));
  const content = [tags.title, tags.version ?? 1, tags.number, tags.total, sender.email, body];
  return {
    ...tags,
    isReply,
    title: inBodySubject && hasDiff ? parseTags(trim(collapseSpace(inBodySubject))).title : tags.title,
    isPullRequest: !isReply && (tags.isPullRequest || /^are available in the git repository at/im.test(body)),
    id: letterId(letter),
    letter,
    index,
    messageId: idsOf('message-id')[0],
    ancestors,
    subject,
    sender,
    time: Date.parse(readable('date')) / 1000,
    text: hasDiff ? body : body + patch,
    hasDiff,
    standsAlone,
    signs,
    ...(hasDiff || (!isReply && tags.number === 0) ? sketchOf(body, patch, tags.version) : {}),
    paths: Array.from(patch.matchAll(/\n\+\+\+ [^/\n]*\/([^\t\r\n]*)/g), ([, path = '']) => path),
    fingerprint: createHash('sha1')
      .update(content.join('\0'), 'latin1')
      .update(withoutSignature(patch).trimEnd(), 'latin1')
      .digest('hex'),
    problem:
      info instanceof Problem
        ? info
        : hasDiff
          ? undefined
          : whyUnreadable(info, isReply || tags.number === 0),
  };
}

/** What a mail that is in no series is. */
export function otherMailLabel({ problem, isPullRequest, isReply }: MailOutline): OtherMailKind {
  return problem ? 'unreadable' : isPullRequest ? 'pull request' : isReply ? 'reply' : 'no patch';
}
