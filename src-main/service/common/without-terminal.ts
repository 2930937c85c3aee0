import type { Surroundings } from '../../engine/git/repository';

/** The terminal that the app was started from is not where its user looks for a question. */
export const withoutTerminal = <Where extends Surroundings>(where: Where): Where => ({
  ...where,
  git: where.git.with({ GIT_TERMINAL_PROMPT: '0' }),
});
