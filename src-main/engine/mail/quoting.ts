/** How a reply shows the mail that it answers. The shapes are the same in every language. */
import type { ByteString } from '../bytes';

const OPENS_WITH_QUOTATION = /^(?:[^\n]*\n+){0,4}>(?!From )/;
const FIELD = '[^ \\t\\n:>][^\\n:]{0,40}(?::|\\xef\\xbc\\x9a)';
const ADDRESS = '[^\\n@]{0,200}@[^\\n]{1,200}';
const MORE_FIELDS = `(?:\\n{1,2}${FIELD}[^\\n]{0,2000}(?:\\n[ \\t][^\\n]{1,2000}){0,20}){2}`;
const RULE = '(?:-{2,40} ?[^-\\n<>[]{2,60} ?-{2,40}|_{10,200})[ \\t\\r]{0,4}';

const APPENDED_MAIL = new RegExp(
  [
    // "-----Original Message-----" or a rule, and a block of headers with a year in it.
    `^ {0,4}${RULE}\\n{1,3}(?=[^]{0,600}?\\b(?:19|20)\\d\\d\\b)${FIELD}[^\\n]{1,400}${MORE_FIELDS}`,
    // Outlook's block alone, whose second header no real mail has.
    `^\\*?(?:From|Von|De|Da|Van|Od|Fra|Fr\\xc3\\xa5n) ?:[^\\n]{1,400}\\n\\*?(?:Sent|Gesendet|Envoy\\xc3\\xa9|Enviad[oa](?: e[lm])?|Inviato|Verzonden|Wys\\xc5\\x82ano|Sendt|Skickat) ?:`,
    // "On Monday, Ann <ann@example.org> wrote:", and no ">" below it.
    `^(?=[^\\n>]{0,200}\\d[:.]\\d\\d)[^\\n>]{0,200}<${ADDRESS}(?::|\\xef\\xbc\\x9a)[ \\r]{0,2}\\n+(?![\\n>]| {1,8}>)`,
  ].join('|'),
  'm',
);

export const opensWithQuotation = (text: ByteString): boolean => OPENS_WITH_QUOTATION.test(text);

export const holdsQuotation = (text: ByteString): boolean => /^>(?!From )/m.test(text);

/** Where a client that does not quote has appended the mail being answered, or -1. */
export const appendedMailStart = (text: ByteString): number => text.search(APPENDED_MAIL);
