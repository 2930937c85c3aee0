import type { ProblemView } from '../../../shared/problem';
import { asProblem, hintsIn } from '../../engine/problem';

/** As plain data, which can cross to the page. */
export function problemView(error: unknown): ProblemView {
  const { kind, message, hints, link } = asProblem(error);
  return { kind, message, hints: hintsIn('window', hints), ...(link && { link }) };
}

/** For work whose failure is to be reported while the rest goes on. */
export function collecting<T>(problems: ProblemView[], work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    problems.push(problemView(error));
    return undefined;
  }
}
