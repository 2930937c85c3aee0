/** Other spellings of the same diff, which lose nothing when they are undone. */
import type { ByteString } from '../bytes';
import { withUnifiedDiffs } from '../patch/context-diff';

const COLOUR = /\x1b\[[\d;:]{0,40}[mK]/g;
const COLOURED_HEADER = /^(?:\x1b\[[\d;:]{0,40}m){1,4}(?:diff -|--- |@@|commit |\*\*\* )/m;

/** A patch to a file that holds such codes has plain headers. */
const withoutColours = (text: ByteString): ByteString =>
  text.includes('\x1b[') && COLOURED_HEADER.test(text) && !/^@@ -\d/m.test(text)
    ? text.replace(COLOUR, '')
    : text;

/** Old Macs end lines with a CR. A program may have put a line of its own above, or line feeds below. */
export function withLineFeeds(text: ByteString): ByteString {
  const start = /^From [^\r\n]*\n/.exec(text)?.[0].length ?? 0;
  const feed = text.indexOf('\n', start);
  const line = text.slice(start, feed < 0 ? undefined : feed);
  const isWhole = feed < 0 || !/[^\r\n]/.test(text.slice(feed));
  if (!isWhole || !/\r[^\r]/.test(line)) return text;
  return text.slice(0, start) + line.replaceAll('\r', '\n') + (line.endsWith('\r') || feed < 0 ? '' : '\n');
}

export const plainDiffText = (text: ByteString): ByteString =>
  withUnifiedDiffs(withoutColours(withLineFeeds(text)));
