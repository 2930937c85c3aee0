import type { Draft } from '../../../shared/choice';
import { fromText, toText } from '../bytes';
import { formatMailDate } from '../mail/date';
import { onOneLine, subjectHeader } from '../mail/header-text';
import { headerValue, readHeaders } from '../mail/headers';
import { addressHeader, distinctPeople, peopleIn, recipientsIn } from '../mail/recipients';
import { wrapProse } from '../mail/wrap';
import type { Identity } from '../objects/commit';
import type { Person } from '../objects/person';
import type { MailSummary } from '../series/summary';
import { beforeSignature } from '../series/trailers';
import type { Quotable } from './quotes';

const STYLE = { charset: 'UTF-8', encode: true };
const LINES_ABOVE_A_COMMENT = 5;

/** To its sender, with all others in Cc. An answer to the user's own mail goes where that went. */
function recipientsOfAnswer({ letter, sender }: MailSummary, mine: string[]): { to: Person[]; cc: Person[] } {
  const { headers } = readHeaders(letter.raw);
  const listed = (wanted: string): Person[] => peopleIn(headers, wanted);
  const [from, received] = [
    recipientsIn(`<${sender.email}>`).map(() => sender),
    [...listed('to'), ...listed('cc')],
  ];
  const lists = recipientsIn(headerValue(headers, 'list-post')?.replace('mailto:', '') ?? '');
  const me = mine.map((email) => ({ name: '', email }));
  // Some lists put themselves in Reply-To.
  const preferred = distinctPeople(listed('reply-to'), [...lists, ...received]);
  const to =
    [preferred, from, listed('to')]
      .map((people) => distinctPeople(people, me))
      .find(({ length }) => length > 0) ?? from;
  return { to, cc: distinctPeople([...from, ...listed('reply-to'), ...received], [...to, ...me]) };
}

/** A whole mail that answers `original` and all who received it, as `git send-email` takes one. `mine` are the user's other addresses. */
export function replyTo(original: MailSummary, me: Identity, body: string, mine: string[] = []): string {
  const { headers } = readHeaders(original.letter.raw);
  const { to, cc } = recipientsOfAnswer(original, [me.email, ...mine]);
  const { messageId, ancestors } = original;
  const references = [...[...ancestors].reverse(), messageId].map((id) => `<${onOneLine(id ?? '')}>`);
  const top = [
    addressHeader('From', [me]),
    addressHeader('To', to),
    addressHeader('Cc', cc),
    `Date: ${formatMailDate(me.time)}\n`,
    subjectHeader('', /^re:/i.test(original.subject) ? original.subject : `Re: ${original.subject}`, STYLE),
    messageId ? `In-Reply-To: ${references.at(-1)}\nReferences: ${references.join('\n\t')}\n` : '',
    'MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n',
  ];
  const attribution = `On ${headerValue(headers, 'date') ?? 'an earlier day'}, ${original.sender.name} wrote:\n`;
  return toText(top.join('') + attribution + fromText(body));
}

// A diff that is suggested must stay as it is.
const wrapAroundDiffs = (text: string): string =>
  text
    .trim()
    .split(/(^--- .*\n\+\+\+ .*(?:\n[-+ @\\].*)*)/m)
    .map((part, index) => (index % 2 ? part : wrapProse(part)))
    .join('');

const quote = (line: string): string => `${line.startsWith('>') ? '>' : '> '}${line}`.trimEnd() + '\n';

/** Each answer below the words that it is for, and the end of what those quote. Without any, all of the mail's own text. */
export function quotedAnswers(mail: string, answers: NonNullable<Draft['comments']>): string {
  const lines = beforeSignature(mail).trimEnd().split(/\r?\n/);
  const written = answers
    .filter(({ text }) => text.trim() !== '')
    .sort((first, second) => first.anchor.line - second.anchor.line);
  if (written.length === 0) return `${lines.map(quote).join('')}\n`;
  let shownUpTo = 0;
  const sections = written.map(({ anchor: { line }, text }) => {
    const quoted = lines.slice(0, line).findLastIndex((above) => above.startsWith('>'));
    const start = Math.max(quoted - LINES_ABOVE_A_COMMENT, shownUpTo);
    const skipped = shownUpTo > 0 && start > shownUpTo ? '[...]\n' : '';
    shownUpTo = line;
    return `${skipped}${lines.slice(start, line).map(quote).join('')}\n${wrapAroundDiffs(text)}\n\n`;
  });
  return sections.join('');
}

/** The comments, each below just enough of the patch to place it. */
export function quotedComments(patch: Quotable, comments: NonNullable<Draft['comments']>): string {
  const written = comments.filter(({ text }) => text.trim() !== '');
  const sections = (['message', 'diff'] as const).map((part) => {
    const lines = patch[part];
    let shownUpTo = 0;
    const own = written
      .filter(({ anchor }) => anchor.part === part)
      .sort((first, second) => first.anchor.line - second.anchor.line);
    return own.map(({ anchor: { line }, text }) => {
      const headings =
        part === 'diff'
          ? [/^diff |^Index: |^\+\+\+ /, /^@@ /].map((pattern) =>
              lines.slice(0, line).findLastIndex((above) => pattern.test(above)),
            )
          : [];
      const near = Array.from({ length: LINES_ABOVE_A_COMMENT + 1 }, (_, back) => line - 1 - back).filter(
        (index) => index >= (headings[1] ?? 0),
      );
      const shown = [...new Set([...headings, ...near])]
        .filter((index) => index >= shownUpTo)
        .sort((first, second) => first - second);
      const quotation = shown.map((index, at) => {
        const skips =
          index > (shown[at - 1] ?? shownUpTo - 1) + 1 &&
          !headings.includes(index) &&
          (at > 0 || shownUpTo > 0);
        return `${skips ? '[...]\n' : ''}${`> ${lines[index] ?? ''}`.trimEnd()}\n`;
      });
      shownUpTo = line;
      return `${quotation.join('')}\n${wrapAroundDiffs(text)}\n\n`;
    });
  });
  return (
    sections.flat().join('') ||
    `${patch.message
      .slice(0, 3)
      .map((line) => `> ${line}`.trimEnd())
      .join('\n')}\n\n`
  );
}
