import type { ProblemKind } from '../../shared/problem';

/** Advice that names a flag in the terminal names a control in the window. */
export type Hint = string | { terminal: string; window: string };

export const hintsIn = (place: 'terminal' | 'window', hints: Hint[]): string[] =>
  hints.map((hint) => (typeof hint === 'string' ? hint : hint[place])).filter(Boolean);

/** A failure that the user can act on: what kind it is, its cause, and what to do next. */
export class Problem extends Error {
  constructor(
    readonly kind: ProblemKind,
    message: string,
    readonly hints: Hint[] = [],
    readonly link?: string,
  ) {
    super(message);
    this.name = 'Problem';
  }
}

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

const SYSTEM_HINTS: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and try again.',
  EDQUOT: 'Your disk quota is used up. Free some space and try again.',
  EACCES: 'Check the permissions of that file and its folder.',
  EPERM: 'Check the permissions of that file and its folder.',
  EROFS: 'That file system is read-only.',
};

export function asProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const message = error instanceof Error ? error.message : String(error);
  const code = errorCode(error);
  if (!code?.startsWith('E')) return new Problem('internal', message);
  const hint = SYSTEM_HINTS[code];
  return new Problem('system', message, hint ? [hint] : []);
}

/** Runs `work`, and gives a Problem that it throws as a value. */
export function orProblem<T>(work: () => T): T | Problem {
  try {
    return work();
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}
