import { buffer } from 'node:stream/consumers';
import { type ByteString, fromText, toBuffer } from '../engine/bytes';
import { type Problem, hintsIn } from '../engine/problem';

/** A stranger's subject must not be able to drive the terminal: control characters are shown, not sent. */
export function harmless(text: ByteString): ByteString {
  return text.replace(/[^\t\n -~\x80-\xff]|\xc2[\x80-\x9f]/g, (control) => {
    return `\\x${control
      .charCodeAt(control.length - 1)
      .toString(16)
      .padStart(2, '0')}`;
  });
}

/** Data for another program, such as a mailbox. */
export function writeRaw(bytes: ByteString): void {
  process.stdout.write(toBuffer(bytes));
}

/** Data that is exact for a pipe, and made harmless for a terminal. */
export function writeData(bytes: ByteString): void {
  writeRaw(process.stdout.isTTY ? harmless(bytes) : bytes);
}

export function printLine(line: ByteString): void {
  writeRaw(`${harmless(line)}\n`);
}

export function writeJson(value: unknown): void {
  // JSON leaves these controls as they are, and a terminal would obey them.
  const json = JSON.stringify(value, null, 2).replace(
    /[\x7f-\x9f]/g,
    (control) => `\\u00${control.charCodeAt(0).toString(16)}`,
  );
  process.stdout.write(`${json}\n`);
}

export function printError(line: string): void {
  process.stderr.write(toBuffer(`${harmless(fromText(line))}\n`));
}

export function printHints(hints: string[]): void {
  for (const hint of hints) printError(`hint: ${hint}`);
}

export function printProblem(
  { kind, message, hints }: Pick<Problem, 'kind' | 'message' | 'hints'>,
  level: 'fatal' | 'error',
): void {
  // git prints this one without a level.
  printError(kind === 'unknown-format' ? message : `${level}: ${message}`);
  printHints(hintsIn('terminal', hints));
}

export const readStandardInput = (): Promise<Buffer> => buffer(process.stdin);

const PATIENCE_MILLISECONDS = 1000;
let shownProgress = '';

/** On a terminal, once the command has taken a while. An empty line clears it. */
export function showActivity(line: string): void {
  if (!process.stderr.isTTY || performance.now() < PATIENCE_MILLISECONDS) return;
  // Spaces wipe the line, so that no terminal and no NO_COLOR has an escape code to object to.
  if (line !== shownProgress)
    process.stderr.write(`\r${line.padEnd(shownProgress.length)}${line ? '' : '\r'}`);
  shownProgress = line;
}

/** The line goes when `done` reaches `total`. */
export const showProgress = (doing: string, done: number, total: number): void =>
  showActivity(done < total ? `${doing}: ${Math.floor((done / total) * 100)}%` : '');
