/** The diffs in a file, for applying them without their messages. */
import { type ByteString, toByteString } from '../bytes';
import { holdsDiff } from '../mail/letter';
import { stripCarriageReturns } from '../mail/mbox';
import { keepingQuotedDiff } from '../mail/readings';
import { damagedContextDiff, whyUnreadable } from '../patch/absent';
import { holdsContextDiff } from '../patch/context-diff';
import { Problem } from '../problem';
import { readLetter } from '../series/summary';
import { Allowance } from './allowance';
import { decodeFile } from './decode';
import { isArchive } from './packed';
import { plainDiffText } from './plain-text';
import { type Source, readLetters } from './read';

// All of it becomes one string, and V8 makes none much longer.
const LONGEST_TEXT = 500 * 2 ** 20;
const ENCODED_MAIL =
  /^content-(?:transfer-encoding: *(?:quoted|base64)|type: *(?:multipart|message|application|text\/html)|type:.*(?:\n[ \t].*)?flowed)/im;

export function diffsIn(source: Source): ByteString {
  const infos = readLetters(source, { literal: false }).map(readLetter);
  const patches = infos.map((info) => {
    if (info instanceof Problem) throw info;
    const { patch } = keepingQuotedDiff(info) ?? info;
    const cause = holdsDiff(patch) ? undefined : whyUnreadable(info);
    if (cause) throw cause;
    return /^(?:diff --git |\+\+\+ )[^\n]*\r\n/m.test(patch.split('\n@@', 1)[0] + '\n')
      ? stripCarriageReturns(patch)
      : patch;
  });
  return patches.map((patch) => (patch === '' || patch.endsWith('\n') ? patch : `${patch}\n`)).join('');
}

/** A text that needs no decoding stays whole, so that its line numbers hold. */
export function diffsInContent(content: Buffer, name: string): ByteString {
  const decoded = decodeFile(content, name, new Allowance(name, LONGEST_TEXT));
  if (isArchive(decoded)) return diffsIn({ name, content });
  const text = plainDiffText(toByteString(decoded));
  if (holdsContextDiff(text)) throw damagedContextDiff(name);
  const start = text.search(/^(?:diff -|--- \S)/m);
  const above = start < 0 ? text : text.slice(0, start);
  const isMail = /^(?:from|subject):/im.test(above);
  const quotesDiff =
    isMail && keepingQuotedDiff({ body: above, patch: firstPatch(text.slice(above.length)) });
  const isEncoded = isMail && (ENCODED_MAIL.test(text) || start < 0);
  return isEncoded || quotesDiff ? diffsIn({ name, content }) : text;
}

const firstPatch = (text: ByteString): ByteString => text.slice(0, text.indexOf('\nFrom ') + 1 || undefined);
