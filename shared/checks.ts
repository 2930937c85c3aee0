import type { Anchor } from './choice';
import { counted } from './words';

export const CHECK_STATUSES = ['pass', 'warn', 'fail'] as const;
export type CheckStatus = (typeof CHECK_STATUSES)[number];

/** One thing that a check command has said of a patch. */
export interface Finding {
  tool: string;
  status: CheckStatus;
  summary: string;
  url?: string;
  details?: string;
  /** The file, and its line after the patch. */
  path?: string;
  line?: number;
  /** Set if the patch shows that line. */
  anchor?: Anchor;
}

export type CheckTally = Record<'warn' | 'fail', number>;

export const tallyFindings = (findings: Finding[]): CheckTally => ({
  warn: findings.filter(({ status }) => status === 'warn').length,
  fail: findings.filter(({ status }) => status === 'fail').length,
});

export const worstOf = ({ warn, fail }: CheckTally): CheckStatus =>
  fail > 0 ? 'fail' : warn > 0 ? 'warn' : 'pass';

export const describeChecks = ({ warn, fail }: CheckTally): string =>
  [fail > 0 && counted(fail, 'failure'), warn > 0 && counted(warn, 'warning')].filter(Boolean).join(', ') ||
  'checks pass';

/** Programs colour what they print, and some redraw a line. */
export const withoutTerminalCodes = (text: string): string =>
  text
    .replace(/\x1b(\[[\d;?]*[A-Za-z]|\(B)/g, '')
    .replace(/\r+\n/g, '\n')
    .replace(/^.*\r/gm, '');

export interface BuildResult {
  outcome: 'passed' | 'failed' | 'timed-out';
  exitCode: number;
  seconds: number;
}

export const LONGEST_BUILD_OUTPUT = 200_000;
