import type { Draft } from '../../../shared/choice';
import { type ByteString, fromText, toText } from '../bytes';
import { parseAddressList } from '../mail/address';
import { formatMailDate } from '../mail/date';
import { formatMailbox, onOneLine, subjectHeader } from '../mail/header-text';
import { headerValue, readHeaders } from '../mail/headers';
import { headerText } from '../mail/readings';
import { wrapProse } from '../mail/wrap';
import type { Identity } from '../objects/commit';
import type { Person } from '../objects/person';
import type { MailSummary } from '../series/summary';
import type { Quotable } from './quotes';

const STYLE = { charset: 'UTF-8', encode: true };
const LINES_ABOVE_A_COMMENT = 5;

/** A whole mail that answers `original` and all who received it, as `git send-email` takes one. */
export function replyTo(original: MailSummary, me: Identity, body: string): string {
  const { headers } = readHeaders(original.letter.raw);
  const listed = (name: string): Person[] =>
    headers
      .filter((header) => header.name === name)
      .flatMap((header) =>
        parseAddressList(header.value, (text) => headerText([{ name, value: text }], name)),
      );
  const seen = new Set<string>();
  const unseen = ({ email }: Person): boolean =>
    email !== '' && !seen.has(email.toLowerCase()) && Boolean(seen.add(email.toLowerCase()));
  const to = (listed('reply-to').length > 0 ? listed('reply-to') : [original.sender]).filter(unseen);
  unseen(me);
  const cc = [original.sender, ...listed('to'), ...listed('cc')].filter(unseen);
  const addresses = (name: string, people: Person[]): ByteString =>
    people.length === 0
      ? ''
      : `${name}: ${people.map((person) => (person.name === person.email ? person.email : formatMailbox(person, name.length + 2, STYLE))).join(',\n    ')}\n`;

  const { messageId, ancestors } = original;
  const references = [...[...ancestors].reverse(), messageId].map((id) => `<${onOneLine(id ?? '')}>`);
  const top = [
    addresses('From', [me]),
    addresses('To', to),
    addresses('Cc', cc),
    `Date: ${formatMailDate(me.time)}\n`,
    subjectHeader('', /^re:/i.test(original.subject) ? original.subject : `Re: ${original.subject}`, STYLE),
    messageId ? `In-Reply-To: ${references.at(-1)}\nReferences: ${references.join('\n\t')}\n` : '',
    'MIME-Version: 1.0\nContent-Type: text/plain; charset=UTF-8\nContent-Transfer-Encoding: 8bit\n\n',
  ];
  const attribution = `On ${headerValue(headers, 'date') ?? 'an earlier day'}, ${original.sender.name} wrote:\n`;
  return toText(top.join('') + attribution + fromText(body));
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
      return `${quotation.join('')}\n${wrapProse(text.trim())}\n\n`;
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
