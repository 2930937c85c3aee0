/** All that the queue needs of one mail, so that it is regrouped and matched without being read again. */
import { type ByteString, toText } from '../bytes';
import { type Header, headerValue, readHeaders } from '../mail/headers';
import type { Letter } from '../mail/letter';
import type { MailInfo } from '../mail/mailinfo';
import { authorBehindList, nameBeforeVia, senderBehindList } from '../mail/readings';
import type { Person } from '../objects/person';
import { Problem } from '../problem';
import { pullRequestIn } from '../series/pull-request';
import { type MailOutline, type MailSummary, readLetter, summariseReading } from '../series/summary';
import { prefixesOf } from '../series/tags';
import { beforeSignature } from '../series/trailers';
import { type FileLines, digestOf, fileLinesIn, isChange, printOf } from './diff-print';
import { type PatchPrint, linksIn } from './likeness';

export interface Entry extends MailOutline {
  /** The same for each copy of the mail, whichever way it came. */
  identity: string;
  /** What its subject has before the title. */
  lead: ByteString;
  prefixes: ByteString[];
  /** Whose patch it is, where that is not the sender's. */
  author?: Person;
  isBot: boolean;
  /** It has no date of its own, and `time` is when it was added. */
  isUndated: boolean;
  /** It answers a patch, and quotes from it. */
  quotesPatch: boolean;
  /** It is Patchwork's copy, with the trailers of replies put in. */
  isRebuilt?: true;
  /** For a pull request that says where to pull from: the commit that it names, or '' for none. */
  pull?: string;
}

/** Most mails have most of these, so they are left out of the stored form. */
export const BLANK_ENTRY = {
  ...{
    isReply: false,
    isPullRequest: false,
    hasDiff: false,
    standsAlone: false,
    isBot: false,
    isUndated: false,
  },
  ...{
    quotesPatch: false,
    index: 0,
    text: '',
    letter: { source: '' },
    ancestors: [],
    paths: [],
    prefixes: [],
  },
} satisfies Partial<Entry>;

const BLANK_JSON = new Map(
  Object.entries(BLANK_ENTRY).map(([field, value]) => [field, JSON.stringify(value)]),
);

export const entryToJson = (entry: Entry): string =>
  JSON.stringify(
    Object.fromEntries(
      Object.entries(entry).filter(
        ([field, value]) => !BLANK_JSON.has(field) || BLANK_JSON.get(field) !== JSON.stringify(value),
      ),
    ),
  );

export interface Described {
  entry: Entry;
  print?: PatchPrint;
  /** What a search looks in. */
  words: string;
}

const DAY = 86_400;
const LONGEST_FOOTER = 2000;
const MOST_ANCESTORS = 30;
const LONGEST_SEARCHED = 64 * 1024;
const LONGEST_SEARCHED_DIFF = 8 * 1024;
const BOT_ADDRESS =
  /(^|[._+-])(ro)?bot([._+-].*)?@|^(syzbot|lkp|mailer-daemon|postmaster|no-?reply|do-?not-?reply|jenkins|buildbot)([._+-].*)?@/i;
const BOT_NAME = /\b(ro)?bot$|\[bot\]/i;

function isBot({ name, email }: Person, headers: Header[]): boolean {
  const isAutomatic = /^auto-/i.test(headerValue(headers, 'auto-submitted') ?? '');
  return isAutomatic || BOT_ADDRESS.test(email) || BOT_NAME.test(name);
}

/** A clock that is years ahead would make all other mail stale, so the last relay's date limits the sender's. */
function timeOf({ time }: MailSummary, headers: Header[]): number {
  const relayed = headers.find(({ name }) => name === 'received')?.value ?? '';
  const received = relayed.includes(';')
    ? Date.parse(relayed.slice(relayed.lastIndexOf(';') + 1)) / 1000
    : NaN;
  return Math.floor(time > received + DAY || Number.isNaN(time) ? received : time);
}

/** Lists add headers, footers and quoting to a copy. They leave the Message-ID, the title, and a patch's message and hunks. */
function identityOf(
  { messageId, id, title, text, hasDiff, isReply }: MailSummary,
  files: FileLines[],
): string {
  if (!messageId) return id;
  const message = hasDiff && !isReply ? text.replace(/^>+From /gm, 'From ').replace(/[ \t\r\n]+/g, '') : '';
  const hunks = files.map(({ path, lines }) => `${path}\n${lines.join('\n')}`);
  return digestOf([messageId, title.replaceAll(' ', ''), message, ...hunks].join('\0'));
}

function printFor(
  summary: MailSummary,
  info: MailInfo,
  files: FileLines[],
  sender: Person,
  time: number,
): PatchPrint {
  const named = authorBehindList(info) ?? info.author ?? sender;
  return {
    ...printOf(files),
    subject: summary.title,
    author: named.email === summary.sender.email ? sender : named,
    authorTime: Math.floor(Date.parse(info.date ?? '') / 1000) || time,
    time,
    links: linksIn(summary.text),
    messageId: summary.messageId,
  };
}

/** `added` is when it came to us, in seconds. */
export function describeLetter(letter: Letter, added: number): Described {
  const info = readLetter(letter);
  const summary = summariseReading(info, letter, 0);
  const { headers } = info instanceof Problem ? readHeaders(letter.raw) : info;
  const sender = senderBehindList(headers) ?? { ...summary.sender, name: nameBeforeVia(summary.sender.name) };
  const dated = timeOf(summary, headers);
  const time = Number.isNaN(dated) ? added : dated;
  const hasPatch = summary.hasDiff && !(info instanceof Problem);
  const files = hasPatch ? fileLinesIn(info.patch) : [];
  const print = hasPatch ? printFor(summary, info, files, sender, time) : undefined;

  // A patch without a cover letter has its change-id below the diff.
  const below = hasPatch ? (/\nchange-id: .*/.exec(info.patch.slice(-LONGEST_FOOTER))?.[0] ?? '') : '';
  const ownText = summary.isReply ? beforeSignature(summary.text) : summary.text + below;
  const { subject, ancestors, problem, ...outline } = summary;
  const { source, batch, carrierId } = letter;
  const isRebuilt = headerValue(headers, 'x-patchwork-id') === undefined ? undefined : true;
  const request = summary.isPullRequest ? pullRequestIn(summary.text) : undefined;
  const entry: Entry = {
    ...outline,
    lead: subject.endsWith(summary.title) ? subject.slice(0, subject.length - summary.title.length) : '',
    // Where and when a mail that was really sent came to us must not bear on its grouping.
    letter: summary.messageId ? { source: '', carrierId } : { source, batch, carrierId },
    fingerprint: summary.fingerprint.slice(0, 16),
    ancestors:
      ancestors.length > MOST_ANCESTORS
        ? [...ancestors.slice(0, MOST_ANCESTORS), ...ancestors.slice(-1)]
        : ancestors,
    // Some senders give their name only in the patch.
    sender: print?.author.email === sender.email && !sender.name.includes(' ') ? print.author : sender,
    time,
    text: (ownText.match(/^(?:[ \t]*[a-z-]+-by ?:|change-id: ).{0,500}$/gim) ?? []).join('\n'),
    paths: print?.paths ?? [],
    problem: problem && { message: problem.message },
    identity: isRebuilt ? digestOf(`rebuilt ${identityOf(summary, files)}`) : identityOf(summary, files),
    prefixes: prefixesOf(subject),
    author: print && print.author.email !== sender.email ? print.author : undefined,
    isBot: isBot(sender, headers),
    isUndated: Number.isNaN(dated),
    isRebuilt,
    pull: request && (request.commit ?? ''),
    quotesPatch: summary.isReply && /\[[^\]]*patch/i.test(subject) && /^>/m.test(summary.text),
  };
  const unquoted = beforeFooter(summary.text)
    .replace(/^[ \t]*>.*\n?/gm, '')
    .slice(0, LONGEST_SEARCHED);
  const changed = files
    .flatMap(({ lines }) => lines.filter(isChange))
    .join('\n')
    .slice(0, LONGEST_SEARCHED_DIFF);
  return {
    entry,
    print,
    words: [subject, summary.isReply ? beforeSignature(unquoted) : unquoted, changed]
      .map((part) => toText(part))
      .join('\n')
      // SQLite's text ends at the first.
      .replaceAll('\0', ' '),
  };
}

function beforeFooter(text: ByteString): ByteString {
  const start = text.lastIndexOf('\n-- \n');
  return start < 0 ? text : text.slice(0, start);
}
