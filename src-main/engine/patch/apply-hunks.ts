import { type ByteString, isBlank, withoutNewline } from '../bytes';
import type { Recipe, Rope } from '../objects/rope';
import { linesOf } from './hunks';
import { Image } from './image';
import { type Match, type Search, locate } from './locate';
import { type Hunk, type HunkLine, postimageOf, preimageOf } from './model';
import { type WhitespaceRule, fixWhitespace } from './whitespace';

export interface HunkOptions {
  /** `-C`: context may be dropped down to this many lines a side. Without it, all must match. */
  minContext?: number;
  ignoreSpaceChange?: boolean;
  fixWhitespace?: boolean;
  unidiffZero?: boolean;
  allowOverlap?: boolean;
  inaccurateEof?: boolean;
  noAdd?: boolean;
}

export interface Placement {
  /** The line where the hunk went, from 1, and how far that is from where it said. */
  line: number;
  offset: number;
  /** The context that was left, if some had to be dropped. */
  reducedContext?: { leading: number; trailing: number };
  /** The patch's line at which blank lines start that now end the file. */
  blankAtEndLine?: number;
}

export interface HunksResult {
  content: Rope;
  recipe: Recipe;
  /** One for each hunk: `undefined` where it did not fit and was left out. */
  placements: (Placement | undefined)[];
}

export function applyHunks(
  original: Rope,
  hunks: Hunk[],
  rule: WhitespaceRule,
  options: HunkOptions,
): HunksResult {
  const image = new Image(original);
  const placements = hunks.map((hunk) => applyHunk(image, hunk, rule, options));
  const recipe = image.recipe();
  return { content: original.edited(recipe), recipe, placements };
}

function applyHunk(
  image: Image,
  hunk: Hunk,
  rule: WhitespaceRule,
  options: HunkOptions,
): Placement | undefined {
  const asSent = linesOf(hunk);
  let lines = effectiveLines(asSent, rule, options);
  const firstChange = asSent.findIndex((line) => line.sign !== ' ');
  let leading = firstChange < 0 ? asSent.length : firstChange;
  let trailing = asSent.length - 1 - asSent.findLastIndex((line) => line.sign !== ' ');
  let reduced = false;
  const search: Search = {
    preimage: [],
    expectedIndex: Math.max(hunk.newStart - 1, 0),
    // Missing context on a side means that the file ended there, unless the diff was made without any.
    mustStartFile: hunk.oldStart === 0 || (hunk.oldStart === 1 && !options.unidiffZero),
    mustEndFile: trailing === 0 && !options.unidiffZero,
    allowsBlankOverhang: Boolean(options.fixWhitespace) && rule.checks.has('blank-at-eof'),
    allowsOverlap: Boolean(options.allowOverlap),
    resembles: looseComparison(rule, options),
  };

  const minContext = options.minContext ?? Infinity;
  for (;;) {
    search.preimage = preimageOf(lines).map((line) => line.text);
    const match = locate(image, search);
    if (match) {
      return {
        line: match.index + 1,
        offset: match.index - search.expectedIndex,
        reducedContext: reduced ? { leading, trailing } : undefined,
        blankAtEndLine: replaceMatch(image, match, lines, rule, options),
      };
    }
    if (leading <= minContext && trailing <= minContext) return undefined;
    if (search.mustStartFile || search.mustEndFile) {
      search.mustStartFile = search.mustEndFile = false;
      continue;
    }
    reduced = true;
    if (leading >= trailing) {
      lines = lines.slice(1);
      leading--;
      search.expectedIndex--;
    }
    if (trailing > leading) {
      lines = lines.slice(0, -1);
      trailing--;
    }
  }
}

function effectiveLines(asSent: HunkLine[], rule: WhitespaceRule, options: HunkOptions): HunkLine[] {
  let lines = asSent;
  if (options.noAdd) lines = preimageOf(lines);
  if (options.fixWhitespace) {
    lines = lines.map((line) =>
      line.sign === '+' ? { ...line, text: fixWhitespace(line.text, rule) } : line,
    );
  }
  if (options.inaccurateEof) {
    const lastLines = [preimageOf(lines).at(-1), postimageOf(lines).at(-1)];
    if (lastLines.every((line) => line?.text.endsWith('\n'))) {
      lines = lines.map((line) =>
        lastLines.includes(line) ? { ...line, text: withoutNewline(line.text) } : line,
      );
    }
  }
  return lines;
}

/** Runs of white space compare equal, and line ends do not count. */
function spaceShape(line: ByteString): ByteString {
  let end = line.length;
  while (line[end - 1] === '\n' || line[end - 1] === '\r') end--;
  return line.slice(0, end).replace(/[ \t\r]+/g, ' ');
}

function looseComparison(rule: WhitespaceRule, options: HunkOptions): Search['resembles'] {
  if (options.ignoreSpaceChange)
    return (fileLine, patchLine) => spaceShape(fileLine) === spaceShape(patchLine);
  if (options.fixWhitespace)
    return (fileLine, patchLine) => fixWhitespace(fileLine, rule) === fixWhitespace(patchLine, rule);
  return undefined;
}

/** Writes the postimage over the match. Returns where blank lines added at the file's end start in the patch. */
function replaceMatch(
  image: Image,
  match: Match,
  lines: HunkLine[],
  rule: WhitespaceRule,
  options: HunkOptions,
): number | undefined {
  const postimage: ByteString[] = [];
  let index = match.index;
  for (const { sign, text } of lines) {
    if (sign === '+' || (sign === ' ' && match.exact)) postimage.push(text);
    else if (sign === ' ' && options.ignoreSpaceChange) postimage.push(image.lineAt(index) || text);
    else if (sign === ' ') postimage.push(fixWhitespace(text, rule));
    if (sign !== '+') index++;
  }

  const blankEnd =
    index >= image.length && rule.checks.has('blank-at-eof') ? blankLinesAddedAtEnd(lines) : [];
  if (options.fixWhitespace) postimage.length -= blankEnd.length;
  image.replace(match.index, index - match.index, postimage);
  return blankEnd[0]?.patchLine;
}

function blankLinesAddedAtEnd(lines: HunkLine[]): HunkLine[] {
  const lastContent = lines.findLastIndex((line) => line.sign === '-' || !isBlank(line.text));
  return lines.slice(lastContent + 1).filter((line) => line.sign === '+');
}
