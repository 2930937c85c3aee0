/** The programs that git itself leaves signatures to: gpg and ssh-keygen. */
import { execFile } from 'node:child_process';
import { Problem } from '../problem';
import { programNamed } from './program';

const PATIENCE_MILLISECONDS = 20_000;

/** Any exit code is a result. */
export function runTool(
  name: string,
  args: string[],
  cwd: string,
  input?: Buffer,
  timeout = PATIENCE_MILLISECONDS,
): Promise<{ code: number; output: string; said: string }> {
  return new Promise((resolve, reject) => {
    const program = programNamed(name, process.env);
    const missing = new Problem('system', `${name} was not found`);
    if (!program) return reject(missing);
    const options = { cwd, timeout, windowsHide: true };
    const child = execFile(program, args, options, (error, output, said) => {
      if (!error || typeof error.code === 'number') resolve({ code: Number(error?.code ?? 0), output, said });
      else reject(error.code === 'ENOENT' ? missing : new Problem('system', `${name} gave no answer`));
    });
    child.stdin?.on('error', () => undefined).end(input);
  });
}
