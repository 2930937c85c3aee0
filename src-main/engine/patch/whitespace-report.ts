import { counted } from '../../../shared/words';
import { toText, withoutNewline } from '../bytes';
import { MODE } from '../objects/paths';
import type { FileResult } from './apply-files';
import { linesOf } from './hunks';
import { type FilePatch, preimageOf } from './model';
import { type WhitespaceRule, mayHaveErrors, whitespaceErrors } from './whitespace';

export const WHITESPACE_ACTIONS = ['nowarn', 'warn', 'fix', 'error', 'error-all'] as const;
export type WhitespaceAction = (typeof WHITESPACE_ACTIONS)[number];

export interface WhitespaceFinding {
  patchLine: number;
  errors: string[];
  text: string;
}

const MOST_SHOWN = 5;

/** A CR is no error in a file whose lines already end with one, and a link's target has no line end. */
export function ruleForPatch(patch: FilePatch, rule: WhitespaceRule): WhitespaceRule {
  const checks = new Set(rule.checks);
  if (preimageHasCrlf(patch)) checks.add('cr-at-eol');
  if ((patch.newMode ?? patch.oldMode) === MODE.symlink) checks.delete('incomplete-line');
  return { ...rule, checks };
}

export function preimageHasCrlf(patch: FilePatch): boolean {
  return patch.hunks.some(
    (hunk) =>
      hunk.source.includes('\r') && preimageOf(linesOf(hunk)).some((line) => line.text.endsWith('\r\n')),
  );
}

export function findWhitespaceErrors(
  results: FileResult[],
  ruleFor: (patch: FilePatch) => WhitespaceRule,
): WhitespaceFinding[] {
  const findings: WhitespaceFinding[] = [];
  for (const { patch, placements } of results) {
    const rule = ruleFor(patch);
    const suspects = patch.hunks.filter(({ source }) => mayHaveErrors(source, rule));
    for (const { sign, text, patchLine } of suspects.flatMap(linesOf)) {
      const errors = sign === '+' ? whitespaceErrors(text, rule) : [];
      if (errors.length > 0) findings.push({ patchLine, errors, text: toText(withoutNewline(text)) });
    }
    for (const placement of placements) {
      const patchLine = placement?.blankAtEndLine;
      if (patchLine) findings.push({ patchLine, errors: ['new blank line at EOF'], text: '+' });
    }
  }
  return findings;
}

export const refusesWhitespace = (action: WhitespaceAction): boolean =>
  action === 'error' || action === 'error-all';

/** The lines that git prints about the findings, each with its "warning:" or "error:". */
export function describeWhitespace(
  findings: WhitespaceFinding[],
  action: WhitespaceAction,
  patchName: string,
): string[] {
  if (findings.length === 0 || action === 'nowarn') return [];
  const shown = action === 'error-all' ? findings : findings.slice(0, MOST_SHOWN);
  const lines = shown.flatMap(({ patchLine, errors, text }) => [
    `${patchName}:${patchLine}: ${errors.join(', ')}.`,
    text,
  ]);
  const hidden = findings.length - shown.length;
  if (hidden > 0) lines.push(`warning: squelched ${counted(hidden, 'whitespace error')}`);
  const summary =
    action === 'fix'
      ? `${counted(findings.length, 'line')} applied after fixing whitespace errors.`
      : `${counted(findings.length, 'line adds', 'lines add')} whitespace errors.`;
  return [...lines, `${refusesWhitespace(action) ? 'error' : 'warning'}: ${summary}`];
}
