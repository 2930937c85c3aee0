import type { Anchor } from '../../../shared/choice';

/** The lines of a patch that can be quoted. The first of each has the number 1. */
export type Quotable = Record<Anchor['part'], string[]>;

const MOST_LINES_COMPARED = 8;

// Marks of trimming, and trailers, which are about the whole patch.
const NOT_ABOUT_THE_LINE = /^[ \t]*(\[(\.\.\.|…|snip)\]|\.\.\.|<snip>|[a-z-]+-by: .*@.*)[ \t]*$/gim;

const bare = (line: string): string => line.replace(/\s/g, '');

/** What a reply says right below each quotation from the patch, and the line that the quotation ends with. */
export function inlineComments(reply: string, patch: Quotable): { anchor: Anchor; text: string }[] {
  const lines = { message: patch.message.map(bare), diff: patch.diff.map(bare) };
  const comments: { anchor: Anchor; text: string }[] = [];
  const [ownWords = ''] = reply.split(/^-- $/m);
  for (const [, quotation = '', answer = ''] of ownWords.matchAll(/((?:^>.*\n)+)((?:^(?!>).*\n?)*)/gm)) {
    // In a longer exchange, the patch is what is quoted most deeply.
    const quoted = quotation
      .split('\n')
      .map((line) => bare(line.replace(/^(> ?)+/, '')))
      .filter(Boolean);
    const text = answer.replace(NOT_ABOUT_THE_LINE, '').trim();
    const anchor = text ? lastQuotedLine(quoted, lines) : undefined;
    if (anchor) comments.push({ anchor, text });
  }
  return comments;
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
