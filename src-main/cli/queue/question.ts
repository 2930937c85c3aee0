import { createInterface } from 'node:readline';

/** No answer is a no. */
export async function agreesTo(question: string): Promise<boolean> {
  process.stderr.write(`${question} [y/N] `);
  const input = createInterface({ input: process.stdin, terminal: false });
  const line = await input[Symbol.asyncIterator]().next();
  input.close();
  if (!process.stdin.isTTY) process.stderr.write('\n');
  return !line.done && /^\s*(y|yes|a|all)\s*$/i.test(line.value);
}
