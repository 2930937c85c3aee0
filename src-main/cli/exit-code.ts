import { asProblem } from '../engine/problem';
import { HelpRequest, UsageError } from './arguments';
import { printProblem } from './terminal';

/** Says what went wrong, and gives git's exit code for it. */
export function exitCodeFor(error: unknown): number {
  if (error instanceof HelpRequest) {
    process.stdout.write(error.message);
    return 0;
  }
  const problem = asProblem(error);
  printProblem(problem, error instanceof UsageError ? 'error' : 'fatal');
  if (problem.kind === 'internal' && error instanceof Error) process.stderr.write(`${error.stack}\n`);
  return error instanceof UsageError ? 129 : 128;
}
