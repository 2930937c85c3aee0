import type { ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';

/** The first match in what a program prints. */
export async function lineFrom(
  child: ChildProcess,
  stream: 'stdout' | 'stderr',
  pattern: RegExp,
): Promise<string> {
  for await (const line of createInterface({ input: child[stream] }))
    if (pattern.test(line)) return pattern.exec(line)[0];
  throw new Error(`it ended without printing ${pattern}`);
}
