/** Whether a commit came from a mailed patch. Maintainers reword and fix up what they take, so equality is too little. */
import type { Evidence } from '../../../shared/queue';
import type { ByteString } from '../bytes';
import type { Person } from '../objects/person';
import { type DiffPrint, addOtherLines, lineLikeness } from './diff-print';
import { quickHash } from './hash';

/** What a patch and a commit both have. Times are in seconds. */
export interface ChangePrint extends DiffPrint {
  subject: ByteString;
  author: Person;
  authorTime: number;
  /** When it was sent, or committed. */
  time: number;
  /** The Message-IDs that its trailers name. */
  links: string[];
}

export interface PatchPrint extends ChangePrint {
  messageId?: string;
}

export interface CommitPrint extends ChangePrint {
  id: string;
  /** The commits that it says it reverts; perhaps abbreviated. */
  reverts: string[];
  isByAuthor: boolean;
}

export interface Match {
  evidence: Evidence;
  /** How well the content agrees; 0 where only a trailer or our record ties the two. */
  score: number;
}

// An author's own commit is older than its mail, but not by years.
const LONGEST_BEFORE_MAIL = 30 * 86_400;
const LONGEST_WRITING_MAIL = 3600;
const LINES_AS_CLUES = 4;

export function linksIn(message: ByteString): string[] {
  return Array.from(message.matchAll(/^(link|message-id): *<?([^ <>\r\n]+)/gim)).flatMap(
    ([, token = '', value = '']) => {
      if (token.toLowerCase() !== 'link') return value;
      const decoded = (part: string): string =>
        part.replace(/%([0-9a-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
      return value
        .split(/[/?&#]/)
        .map(decoded)
        .filter((part) => part.includes('@'))
        .map((part) => part.replace(/^(?:id|i|m)=|^<|>$/g, ''));
    },
  );
}

const wordsOf = (subject: ByteString): string[] =>
  subject
    .toLowerCase()
    .replace(/^(\[[^\]]*\] ?)+/, '')
    .match(/[a-z0-9\x80-\xff]+/g) ?? [];

const subjectWords = new WeakMap<ChangePrint, { words: string[]; key: string }>();

/** A print is compared with many others. */
function subjectOf(print: ChangePrint): { words: string[]; key: string } {
  const known = subjectWords.get(print);
  if (known) return known;
  const words = wordsOf(print.subject);
  const subject = { words, key: words.join('') };
  subjectWords.set(print, subject);
  return subject;
}

const subjectKey = (print: ChangePrint): string => subjectOf(print).key;

function overlap(first: string[], second: string[]): number {
  const [ours, theirs] = [new Set(first), new Set(second)];
  return (2 * [...ours].filter((each) => theirs.has(each)).length) / (ours.size + theirs.size || 1);
}

const fileNames = ({ paths }: ChangePrint): string[] =>
  paths.map((path) => path.slice(path.lastIndexOf('/') + 1));

export const isSamePerson = (first: Person, second: Person): boolean =>
  (first.email !== '' && first.email.toLowerCase() === second.email.toLowerCase()) ||
  (first.name.includes(' ') && first.name.toLowerCase() === second.name.toLowerCase());

function contentMatch(patch: PatchPrint, commit: CommitPrint): Match | undefined {
  const sameAuthor = isSamePerson(patch.author, commit.author);
  const sameDate = patch.authorTime === commit.authorTime;
  const sameSubject = subjectKey(patch) === subjectKey(commit);
  const subject = sameSubject ? 1 : overlap(subjectOf(patch).words, subjectOf(commit).words);
  // A file may have moved meanwhile. Without the subject, though, its name alone says too little.
  const paths = sameSubject
    ? overlap(fileNames(patch), fileNames(commit))
    : overlap(patch.paths, commit.paths);
  const sameChange = patch.changeKey !== '' && patch.changeKey === commit.changeKey;
  const lines = sameChange ? 1 : lineLikeness(patch, commit);
  const score =
    3 * lines + 2 * subject + paths + Number(sameAuthor) + 3 * Number(sameDate) + Number(sameChange);
  // A commit that bears the mail's own date was made from it, whatever the two clocks say.
  const bearsDate = sameDate && commit.authorTime === patch.time;
  // Maintainers commit their own patches first, and mail them a moment later.
  const isJustMailed =
    commit.isByAuthor &&
    sameAuthor &&
    sameSubject &&
    (lines >= 0.5 || paths === 1) &&
    patch.time - commit.time < LONGEST_WRITING_MAIL;
  const isOlder = commit.time < patch.time && !bearsDate && !isJustMailed;

  if (sameChange && patch.patchKey === commit.patchKey) {
    const isOwn = sameSubject && sameAuthor && patch.time - commit.time < LONGEST_BEFORE_MAIL;
    return !isOlder || isOwn ? { evidence: 'patch-id', score: score + 1 } : undefined;
  }
  if (!sameSubject && addOtherLines(patch, commit)) return undefined;
  const wasUnread = commit.paths.length === 0;
  const isAlike =
    (sameSubject && sameAuthor && sameDate && (paths > 0 || lines > 0 || wasUnread)) ||
    (sameSubject && paths > 0 && lines >= (sameAuthor ? 0.2 : 0.5)) ||
    (sameAuthor && sameDate && paths > 0 && (lines >= 0.4 || (subject >= 0.8 && lines > 0))) ||
    (sameAuthor && paths >= 0.5 && lines >= 0.7 && (subject >= 0.5 || patch.lines.length >= 6)) ||
    (paths === 1 && lines >= 0.9 && subject >= 0.6);
  return isAlike && !isOlder ? { evidence: 'likeness', score } : undefined;
}

export function matchOf(patch: PatchPrint, commit: CommitPrint): Match | undefined {
  const content = contentMatch(patch, commit);
  // A revert names the mail of what it takes out.
  const isLinked =
    commit.links.includes(patch.messageId ?? '') && (content !== undefined || commit.reverts.length === 0);
  return isLinked ? { evidence: 'trailer', score: content?.score ?? 0 } : content;
}

/** A patch and a commit that match share one of these, so that neither is compared with all the others. */
function cluesOf(print: ChangePrint, messageIds: string[]): number[] {
  const author = print.author.email.toLowerCase();
  const clues = [
    `subject ${subjectKey(print)}`,
    `date ${print.authorTime} ${fileNames(print).sort()[0]}`,
    `dated ${print.authorTime} ${print.lines[0]}`,
    ...(print.changeKey ? [`change ${print.changeKey}`] : []),
    ...print.lines.slice(0, LINES_AS_CLUES).map((hash) => `line ${author} ${hash}`),
    ...messageIds.map((id) => `link ${id}`),
  ];
  return [...new Set(clues.map(quickHash))];
}

export const patchClues = (patch: PatchPrint): number[] =>
  cluesOf(patch, patch.messageId ? [patch.messageId] : []);

export const commitClues = (commit: CommitPrint): number[] => cluesOf(commit, commit.links);
