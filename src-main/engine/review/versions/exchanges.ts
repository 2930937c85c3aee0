/** What was said at each line of a mail: a comment, and the answers to it. */
import type { Anchor } from '../../../../shared/choice';
import type { MailSummary } from '../../series/summary';
import { type Quotable, bare, placedPassages, wholeTextOf } from '../quotes';

export interface Exchange {
  anchor: Anchor;
  said: { reply: MailSummary; text: string }[];
}

// Words that ask for nothing, with at most a name below them.
const PLEASANTRY =
  /^(?:\W*(?:(?:many )?thanks?(?: you| a lot)?|(?:best|kind) regards|regards|best|cheers|br|lgtm|(?:this |it )?looks? (?:good|fine|ok|okay)(?: to me)?|applied))+\W*(?:\n\s*\S+(?: \S+){0,2})?$/i;
const LONGEST_PLEASANTRY = 100;
const FEWEST_TELLING_CHARACTERS = 12;

function asksNothing(text: string, { sender }: MailSummary): boolean {
  if (text.length > LONGEST_PLEASANTRY) return false;
  const name = text.replace(/^\W+/, '').toLowerCase();
  return (
    PLEASANTRY.test(text) ||
    sender.name.toLowerCase().split(' ').includes(name) ||
    name === sender.name.toLowerCase()
  );
}

export function exchangesOn(patch: Quotable, replies: MailSummary[]): Exchange[] {
  const exchanges: Exchange[] = [];
  const patchLines = new Set([...patch.message, ...patch.diff].map(bare));
  for (const reply of replies) {
    for (const { anchor, quoted, text } of placedPassages(`${wholeTextOf(reply)}\n`, patch)) {
      if (asksNothing(text, reply)) continue;
      const words = bare(quoted);
      const isQuoted = (said: string): boolean =>
        words.length < FEWEST_TELLING_CHARACTERS ? bare(said).endsWith(words) : bare(said).includes(words);
      const answered = patchLines.has(words)
        ? undefined
        : exchanges.findLast(({ said }) => said.some((each) => each.reply !== reply && isQuoted(each.text)));
      const exchange =
        answered ??
        exchanges.find((each) => each.anchor.part === anchor?.part && each.anchor.line === anchor.line);
      if (exchange) exchange.said.push({ reply, text });
      else if (anchor) exchanges.push({ anchor, said: [{ reply, text }] });
    }
  }
  return exchanges;
}
