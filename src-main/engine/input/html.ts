import { type ByteString, fromText, toText } from '../bytes';
import { tryRecode } from '../mail/charset';
import library from './mail-library';

const LONGEST_HTML = 2 ** 20;
const DEEPEST_NESTING = 200;
const MOST_TAGS = 20_000;

/** In UTF-8, with ">" before the lines of a quotation. `undefined` for a page that no person wrote as a mail. */
export function textOfHtml(html: ByteString, charset: string | undefined): ByteString | undefined {
  if (html.length > LONGEST_HTML || html.split('<', MOST_TAGS + 1).length > MOST_TAGS) return undefined;
  const source = toText((charset && tryRecode(html, charset, 'UTF-8')) ?? html);
  // Clients leave an address between brackets unescaped, where it reads as a tag.
  const text = library.htmlToText(source.replace(/<([\w.+-]{1,64}@[\w.-]{1,255})>/g, '&lt;$1&gt;'), {
    wordwrap: false,
    limits: { maxDepth: DEEPEST_NESTING },
    selectors: [
      { selector: 'a', options: { ignoreHref: true } },
      { selector: 'img', format: 'skip' },
      { selector: 'p', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      { selector: 'tr', format: 'block', options: { leadingLineBreaks: 1, trailingLineBreaks: 1 } },
      { selector: 'div.gmail_signature', format: 'skip' },
    ],
  });
  return fromText(`${text.replaceAll('\u00a0', ' ')}\n`);
}
