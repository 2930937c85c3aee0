// RFC 5322 asks for lines of at most 78 characters. Wrapping at 72 leaves room for quoting.
const LONGEST_LINE = 78;
const WRAPPED_AT = 72;

/** Wraps paragraphs that were typed as one line. Indented and quoted lines, trailers and long words stay whole. */
export function wrapProse(text: string): string {
  return text.replace(/^(?![\s>]|[\w-]+-by: |Fixes: ).+/gm, (line) => {
    if (line.length <= LONGEST_LINE) return line;
    const lines: string[] = [];
    for (const word of line.trim().split(/ +/)) {
      const joined = `${lines.at(-1)} ${word}`;
      if (lines.length > 0 && joined.length <= WRAPPED_AT) lines[lines.length - 1] = joined;
      else lines.push(word);
    }
    return lines.join('\n');
  });
}
