/** A diff in a reply is a suggestion: no version and no series, until the user asks for it as a patch. */
import { trim } from '../bytes';
import { formatMailbox, subjectHeader } from '../mail/header-text';
import { headerValue } from '../mail/headers';
import { DIFF_START, type Letter } from '../mail/letter';
import { appendedMailStart } from '../mail/quoting';
import { senderBehindList } from '../mail/readings';
import { Problem } from '../problem';
import { type Grouping, membersOf } from './group';
import { type MailOutline, readLetter, summariseReading } from './summary';

const STYLE = { charset: 'UTF-8', encode: true };
const QUOTATION = /^(?:.*:[ \t\r]*\n\n?)?(?:>.*\n)+/gm;

/** For a mail that is shown as a reply. The diff of a mail that it has appended is not its own. */
export const holdsSuggestion = ({ hasDiff, signs }: MailOutline): boolean => hasDiff && !signs?.isAppended;

/** In the order of the input. */
export function suggestionsIn<Mail extends MailOutline>({ series, other }: Grouping<Mail>): Mail[] {
  const replies = series.flat().flatMap((version) => membersOf(version).flatMap(({ replies }) => replies));
  return [...new Set([...replies, ...other])]
    .filter(holdsSuggestion)
    .sort((first, second) => first.index - second.index);
}

/** The reply's diff as a patch by its sender, with their unquoted words as the message. It is in no thread. */
export function suggestedPatch(reply: Letter): Letter {
  const info = readLetter(reply);
  if (info instanceof Problem) throw info;
  const summary = summariseReading(info, reply, 0);
  if (!holdsSuggestion(summary)) throw new Problem('input', 'that reply suggests no diff');

  const text = info.body + info.patch;
  const diffStart = info.body.length + Math.max(info.patch.search(DIFF_START), 0);
  const wordsEnd = appendedMailStart(info.body);
  const words = trim(info.body.slice(0, wordsEnd < 0 ? undefined : wordsEnd).replace(QUOTATION, ''));
  const date = headerValue(info.headers, 'date');
  const raw = [
    `From: ${formatMailbox(senderBehindList(info.headers) ?? summary.sender, 'From: '.length, STYLE)}\n`,
    date ? `Date: ${date}\n` : '',
    subjectHeader('[PATCH] ', `Suggestion for "${summary.title}"`, STYLE),
    'MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n',
    words && `${words}\n`,
    `---\n${text.slice(diffStart)}`,
  ].join('');
  return {
    raw,
    original: raw,
    source: reply.source,
    notes: ['Taken from a reply, which suggests this diff.'],
  };
}
