/** Reads what a check has printed: b4's JSON, checkpatch's reports, or lines of `file:line: message`. */
import { CHECK_STATUSES, type Finding, withoutTerminalCodes } from '../../../shared/checks';

export interface Printed {
  stdout: string;
  stderr: string;
  exitCode: number;
}

/** `mailLine` counts in the mail that the check was given. */
export type Reported = Finding & { mailLine?: number };

const LONGEST_DETAILS = 20_000;

const PLACED = /^((?:[A-Za-z]:)?[^:\n]*):(\d+):(?:\d+:)? *(.*)$/;
const LEVEL = /^(?:fatal )?(error|warning|check|note)(?::[A-Z0-9_]+)?: *(.*)$/i;
// A quoted line, or the hour of a time of day.
const NO_FILE = /^[\s+#]|(^|[\s[]|\dT)\d\d?$/;
const CHECKPATCH_LEVEL = /^(ERROR|WARNING|CHECK):/;
const CHECKPATCH_PLACE = /^#(\d+):(?: FILE: (.+):(\d+):)?/;
const IS_THE_MAIL = /^(-|<?stdin>?|\(standard input\)|\/dev\/stdin|)$/;

const textAt = (fields: Record<string, unknown>, name: string): string | undefined =>
  typeof fields[name] === 'string' && fields[name] ? fields[name].slice(0, LONGEST_DETAILS) : undefined;

function placeOf(file: string, line: string): Pick<Reported, 'path' | 'line' | 'mailLine'> {
  return IS_THE_MAIL.test(file) ? { mailLine: Number(line) } : { path: file, line: Number(line) };
}

function fromJson(value: unknown, tool: string): Reported {
  const fields = (typeof value === 'object' && value ? value : {}) as Record<string, unknown>;
  const status = CHECK_STATUSES.find((each) => each === fields.status);
  if (!status)
    return {
      tool,
      status: 'fail',
      summary: 'printed a result whose status is not pass, warn or fail',
      details: JSON.stringify(value).slice(0, LONGEST_DETAILS),
    };
  const summary = textAt(fields, 'summary') ?? '';
  const [, file = '', line, rest] = PLACED.exec(summary) ?? [];
  const isPlaced = line && rest && !/\s/.test(file);
  return {
    ...{ tool: textAt(fields, 'tool') ?? tool, status, summary: isPlaced ? rest : summary },
    ...{
      url: textAt(fields, 'url'),
      details: textAt(fields, 'details'),
      ...(isPlaced && placeOf(file, line)),
    },
  };
}

function readJson(stdout: string, tool: string): Reported[] | undefined {
  if (!/^(\[\s*([{\]]|$)|\{)/.test(stdout)) return undefined;
  try {
    return [JSON.parse(stdout) as unknown].flat().map((value) => fromJson(value, tool));
  } catch {
    return [
      {
        tool,
        status: 'fail',
        summary: 'printed JSON that cannot be read',
        details: stdout.slice(0, LONGEST_DETAILS),
      },
    ];
  }
}

function readLines(text: string, tool: string, exitCode: number): Reported[] {
  const worded = (said: string): Reported => {
    const [, level, rest = said] = LEVEL.exec(said) ?? [];
    return { tool, status: (level ? /error/i.test(level) : exitCode !== 0) ? 'fail' : 'warn', summary: rest };
  };
  const lines = text.split('\n');
  const findings: Reported[] = [];
  // checkpatch quotes the patch below each report, and a quoted line may look like a report itself.
  let isQuoting = false;
  lines.forEach((said, index) => {
    const [, file = '', line, rest] = PLACED.exec(said) ?? [];
    if (CHECKPATCH_LEVEL.test(said)) {
      const [, mailLine, path, inFile] = CHECKPATCH_PLACE.exec(lines[index + 1] ?? '') ?? [];
      findings.push({
        ...worded(said),
        ...(mailLine && { mailLine: Number(mailLine) }),
        ...(path && inFile && placeOf(path, inFile)),
      });
      isQuoting = true;
    } else if (said.trim() === '') isQuoting = false;
    else if (!isQuoting && line && rest && !NO_FILE.test(file))
      findings.push({ ...worded(rest), ...placeOf(file, line) });
  });
  return findings;
}

export function readFindings(tool: string, printed: Printed): Reported[] {
  const [stdout, stderr] = [printed.stdout, printed.stderr].map((text) =>
    withoutTerminalCodes(text).trim(),
  ) as [string, string];
  const all = [stdout, stderr].filter(Boolean).join('\n\n');
  const findings = readJson(stdout, tool) ?? readLines(all, tool, printed.exitCode);
  const details = all.slice(-LONGEST_DETAILS) || undefined;
  if (printed.exitCode !== 0 && findings.every(({ status }) => status === 'pass')) {
    const summary =
      printed.exitCode === 127
        ? 'was not found. Checks are taken from what your branch has committed'
        : `ended with exit code ${printed.exitCode}`;
    return [...findings, { tool, status: 'fail', summary, details }];
  }
  return findings.length > 0 ? findings : [{ tool, status: 'pass', summary: 'found nothing', details }];
}
