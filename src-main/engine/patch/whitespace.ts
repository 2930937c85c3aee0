import { type ByteString, trimEnd, withoutNewline } from '../bytes';
import { Problem } from '../problem';

/** The checks of `core.whitespace`, under git's names. */
const CHECKS = [
  'blank-at-eol',
  'blank-at-eof',
  'space-before-tab',
  'indent-with-non-tab',
  'tab-in-indent',
  'cr-at-eol',
  'incomplete-line',
] as const;
type Check = (typeof CHECKS)[number];

export interface WhitespaceRule {
  checks: ReadonlySet<Check>;
  tabWidth: number;
}

const DEFAULT_CHECKS: Check[] = ['blank-at-eol', 'blank-at-eof', 'space-before-tab'];

export function parseWhitespaceRule(setting: string): WhitespaceRule {
  const checks = new Set(DEFAULT_CHECKS);
  let tabWidth = 8;
  for (const word of setting.split(/[,\s]+/)) {
    const name = word.replace(/^-/, '');
    if (name === '') continue;
    const width = Number(/^tabwidth=(\d+)/.exec(name)?.[1]);
    if (width > 0 && width < 64) tabWidth = width;
    const named: Check[] = 'trailing-space'.startsWith(name)
      ? ['blank-at-eol', 'blank-at-eof']
      : CHECKS.filter((check) => check.startsWith(name)).slice(0, 1);
    for (const check of named) {
      if (word.startsWith('-')) checks.delete(check);
      else checks.add(check);
    }
  }
  if (checks.has('tab-in-indent') && checks.has('indent-with-non-tab')) {
    throw new Problem('usage', 'cannot enforce both tab-in-indent and indent-with-non-tab');
  }
  return { checks, tabWidth };
}

/** `attribute` is what `git check-attr whitespace` says of a path. */
export function ruleFromAttribute(attribute: string, configured: WhitespaceRule): WhitespaceRule {
  const { tabWidth } = configured;
  if (attribute === 'unspecified') return configured;
  if (attribute === 'unset') return { checks: new Set(), tabWidth };
  if (attribute === 'set') return { checks: new Set([...DEFAULT_CHECKS, 'indent-with-non-tab']), tabWidth };
  return parseWhitespaceRule(attribute);
}

function takeApart(
  line: ByteString,
  { checks }: WhitespaceRule,
): { text: ByteString; trailing: boolean; lineEnd: string } {
  let content = withoutNewline(line);
  if (checks.has('cr-at-eol') && content.endsWith('\r')) content = content.slice(0, -1);
  const text = checks.has('blank-at-eol') ? trimEnd(content) : content;
  return { text, trailing: text.length < content.length, lineEnd: line.slice(content.length) };
}

const indentOf = (text: ByteString): ByteString => /^[ \t]*/.exec(text)?.[0] ?? '';

/** A quick look at a hunk's text, in either direction, which spares most hunks the check of each line. */
export function mayHaveErrors(hunk: ByteString, { checks }: WhitespaceRule): boolean {
  if (checks.has('indent-with-non-tab') || checks.has('tab-in-indent')) return true;
  return /[^\n][ \t\r]\n|[^\n] \t|\n\\/.test(hunk);
}

/** What is wrong with `line`, in git's words. */
export function whitespaceErrors(line: ByteString, rule: WhitespaceRule): string[] {
  const { checks, tabWidth } = rule;
  const { text, trailing } = takeApart(line, rule);
  const indent = indentOf(text);
  const errors: string[] = [];
  if (trailing) errors.push('trailing whitespace');
  if (checks.has('space-before-tab') && indent.includes(' \t')) errors.push('space before tab in indent');
  if (checks.has('indent-with-non-tab') && indent.endsWith(' '.repeat(tabWidth)))
    errors.push('indent with spaces');
  if (checks.has('tab-in-indent') && indent.includes('\t')) errors.push('tab in indent');
  if (checks.has('incomplete-line') && !line.endsWith('\n')) errors.push('no newline at the end of file');
  return errors;
}

export function fixWhitespace(line: ByteString, rule: WhitespaceRule): ByteString {
  const { text, lineEnd } = takeApart(line, rule);
  const indent = indentOf(text);
  const missingEnd = rule.checks.has('incomplete-line') && !line.endsWith('\n') ? '\n' : '';
  return fixIndent(indent, rule) + text.slice(indent.length) + lineEnd + missingEnd;
}

function fixIndent(indent: ByteString, { checks, tabWidth }: WhitespaceRule): ByteString {
  const fullTab = ' '.repeat(tabWidth);
  const wantsTabs = checks.has('indent-with-non-tab');
  const tabbed = indent.slice(0, indent.lastIndexOf('\t') + 1);
  const spaces = indent.slice(tabbed.length);

  if ((checks.has('space-before-tab') && indent.includes(' \t')) || (wantsTabs && indent.includes(fullTab))) {
    const tabs = tabbed.replaceAll(fullTab, '\t').replaceAll(' ', '');
    return tabs + (wantsTabs ? spaces.replaceAll(fullTab, '\t') : spaces);
  }
  if (!checks.has('tab-in-indent')) return indent;
  let column = 0;
  for (const char of tabbed) column += char === '\t' ? tabWidth - (column % tabWidth) : 1;
  return ' '.repeat(column) + spaces;
}
