import type { Anchor } from '../../../shared/choice';
import { toText, trim } from '../bytes';
import { type PatchMail, subjectOf } from '../plan/patch-mail';
import { Problem } from '../problem';
import { type MailSummary, readLetter } from '../series/summary';

/** The lines of a patch that can be quoted. The first of each has the number 1. */
export type Quotable = Record<Anchor['part'], string[]>;

const MOST_LINES_COMPARED = 8;

// Marks of trimming, and trailers, which are about the whole patch.
const NOT_ABOUT_THE_LINE = /^[ \t]*(\[(\.\.\.|…|snip)\]|\.\.\.|<snip>|[a-z-]+-by: .*@.*)[ \t]*$/gim;

const ATTRIBUTION = /^(?:On .*\n)?.*:\s*(?![^])/m;
const GREETING = /^(\S+ ){0,2}\S+[,!]$|^(hi|hello|dear)\b.{0,30}$/i;

export const bare = (line: string): string => line.replace(/\s/g, '');

/** A patch's message without the trailers that we add, and any other mail's whole text. */
export function bodyOf(summary: MailSummary, mail: PatchMail): string {
  if (!summary.hasDiff) return toText(trim(summary.text));
  return toText(mail.ownMessage.slice(subjectOf(mail).length)).replace(/^\n+|\n+$/g, '');
}

export const quotableOf = (summary: MailSummary, mail: PatchMail): Quotable => ({
  message: bodyOf(summary, mail).split('\n'),
  diff: summary.hasDiff ? toText(mail.info.patch).split('\n') : [],
});

/** With any diff that the reply suggests, and what follows that. */
export function wholeTextOf({ hasDiff, letter, text }: MailSummary): string {
  const info = hasDiff ? readLetter(letter) : undefined;
  const whole = info && !(info instanceof Problem) ? info.body + info.patch : text;
  return toText(trim(whole)).replaceAll('\r\n', '\n');
}

/** The words below each quotation, and the number of the line at which they end. */
function passagesIn(reply: string): { quotation: string[]; text: string; line: number }[] {
  const [ownWords = ''] = reply.split(/^-- $/m);
  return Array.from(
    ownWords.matchAll(/((?:^>.*\n)+)((?:^(?!>).*\n?)*)/gm),
    ({ 0: all, 1: quotation = '', 2: answer = '', index }) => ({
      // In a longer exchange, the patch is what is quoted most deeply.
      quotation: quotation
        .split('\n')
        .map((line) => line.replace(/^(> ?)+/, ''))
        .filter((line) => line.trim()),
      text: answer.replace(NOT_ABOUT_THE_LINE, '').trim(),
      line: ownWords.slice(0, index + all.trimEnd().length).split('\n').length,
    }),
  ).filter(({ text }) => text);
}

/** What a reply says right below each quotation, the last line of that, and the last line of the patch that it holds. */
export function placedPassages(
  reply: string,
  patch: Quotable,
): { anchor?: Anchor; quoted: string; text: string; line: number }[] {
  const lines = { message: patch.message.map(bare), diff: patch.diff.map(bare) };
  return passagesIn(reply).map(({ quotation, text, line }) => ({
    ...{ text, line, quoted: quotation.at(-1) ?? '' },
    anchor: lastQuotedLine(quotation.map(bare), lines),
  }));
}

export const inlineComments = (
  reply: string,
  patch: Quotable,
): { anchor: Anchor; text: string; line: number }[] =>
  placedPassages(reply, patch).flatMap(({ anchor, text, line }) => (anchor ? { anchor, text, line } : []));

/** All that a reply says beside its trailers, each part with the last line that it quotes. */
export function remarksIn(given: string): { quoted?: string; text: string; line: number }[] {
  const reply = `${given.replaceAll('\r\n', '\n')}\n`;
  const [opening = ''] = reply.split(/^(?:>|-- $)/m);
  const text = opening.replace(NOT_ABOUT_THE_LINE, '').replace(ATTRIBUTION, '').trim();
  const below = passagesIn(reply).map(({ quotation, ...passage }) => ({
    ...passage,
    quoted: quotation.at(-1),
  }));
  return text && !(below.length > 0 && GREETING.test(text)) ? [{ text, line: 0 }, ...below] : below;
}

function lastQuotedLine(quoted: string[], lines: Quotable): Anchor | undefined {
  for (let end = quoted.length; end > Math.max(quoted.length - MOST_LINES_COMPARED, 0); end--) {
    let best: { anchor: Anchor; length: number } | undefined;
    for (const part of ['diff', 'message'] as const) {
      lines[part].forEach((_, index) => {
        const length = matchingRun(quoted, end, lines[part], index);
        if (length > (best?.length ?? 0)) best = { anchor: { part, line: index + 1 }, length };
      });
    }
    if (best) return best.anchor;
  }
  return undefined;
}

/** How many quoted lines before `end` agree with the lines that end at `index`. */
function matchingRun(quoted: string[], end: number, lines: string[], index: number): number {
  let length = 0;
  for (let at = index; at >= 0 && length < Math.min(end, MOST_LINES_COMPARED); at--) {
    if (lines[at] === '' && length > 0) continue;
    if (lines[at] !== quoted[end - 1 - length]) break;
    length++;
  }
  return length;
}
