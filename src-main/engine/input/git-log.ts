/** The output of `git show` and `git log -p`. */
import { counted } from '../../../shared/words';
import { type ByteString, firstLine } from '../bytes';
import { type Letter, holdsDiff } from '../mail/letter';
import { tidyMessage } from '../mail/message';

const COMMIT_START = /^(?=commit [0-9a-f]{7,64}\b[^\n]*\n(?:Merge: [^\n]*\n)?Author: )/m;

export const gitLogStart = (text: ByteString): number => text.search(COMMIT_START);

export function lettersFromGitLog(text: ByteString, source: string): Letter[] {
  const entries = text.split(COMMIT_START);
  const commits = entries.filter((entry) => holdsDiff(entry) && !/^[^\n]*\nMerge: /.test(entry));
  const oldestFirst = isOldestFirst(commits);
  const letters = (oldestFirst ? commits : commits.reverse()).map((entry) => letterFrom(entry, source));
  const order = commits.length > 1 && !oldestFirst ? ', which lists the newest commit first' : '';
  letters[0]?.notes.push(`Read as the output of git show or git log${order}.`);
  if (commits.length < entries.length) {
    letters[0]?.notes.push(
      `Left out ${counted(entries.length - commits.length, 'commit')} without a diff, such as merges.`,
    );
  }
  return letters;
}

const field = (entry: ByteString, name: string): ByteString =>
  new RegExp(`^(?:${name}): +(.*)`, 'm').exec(entry)?.[1] ?? '';

/** `--reverse` shows in which commit starts from another's blob, or failing that in the dates. */
function isOldestFirst(entries: ByteString[]): boolean {
  const lastSeen = { old: new Set<string>(), new: new Set<string>() };
  let votes = 0;
  for (const entry of entries) {
    const ids = [...entry.matchAll(/^index ([0-9a-f]+)\.\.([0-9a-f]+)/gm)].map(([, from = '', to = '']) => ({
      from,
      to,
    }));
    for (const { from, to } of ids) votes += Number(lastSeen.new.has(from)) - Number(lastSeen.old.has(to));
    for (const { from, to } of ids) {
      if (/[^0]/.test(from)) lastSeen.old.add(from);
      if (/[^0]/.test(to)) lastSeen.new.add(to);
    }
  }
  const [first, last] = [entries[0], entries.at(-1)].map((entry) =>
    Date.parse(field(entry ?? '', 'Date|AuthorDate')),
  );
  return votes === 0 ? (first ?? 0) < (last ?? 0) : votes > 0;
}

function letterFrom(entry: ByteString, source: string): Letter {
  const headerEnd = entry.indexOf('\n\n') + 2;
  const indented = /^(?:(?: {4}[^\n]*)?\n)*/.exec(entry.slice(headerEnd))?.[0] ?? '';
  const message = tidyMessage(indented.replace(/^ {4}/gm, ''));
  const diff = entry.slice(entry.search(/^diff --git |^--- [^\n]*\n\+\+\+ /m));
  const headers = `From: ${field(entry, 'Author')}\nDate: ${field(entry, 'Date|AuthorDate')}\nSubject: [PATCH] ${firstLine(message)}\n`;
  const body = message.slice(firstLine(message).length + 1).replace(/^(?=---|diff -|Index: )/gm, ' ');
  return {
    raw: `${headers}\n${body}---\n${diff}`,
    original: entry,
    source,
    notes: [],
    exactMessage: message,
  };
}
