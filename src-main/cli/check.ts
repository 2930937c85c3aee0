import { constants } from 'node:os';
import { type Finding, describeChecks, tallyFindings, worstOf } from '../../shared/checks';
import { fromText, toText } from '../engine/bytes';
import { Checker } from '../engine/checks/checker';
import { fetching, openRepository } from '../engine/git/repository';
import { configuredAmOptions } from '../engine/plan/options';
import { readPatchMail, subjectOf } from '../engine/plan/patch-mail';
import { Problem } from '../engine/problem';
import { groupLetters } from '../engine/series/group';
import { type Command, parseArguments, toggle, withoutDashes } from './arguments';
import { inputAt } from './letters';
import { printLine, showProgress, writeJson } from './terminal';

/** A check runs in a process group of its own, which Ctrl-C does not reach. */
function cancelledBySignals(): AbortSignal {
  const cancelling = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.once(signal, () => {
      process.exitCode = 128 + constants.signals[signal];
      cancelling.abort();
    });
  return cancelling.signal;
}

function linesOf({ tool, status, summary, url, details, path, line }: Finding): string[] {
  const place = path ? `${path}:${line ? `${line}:` : ''} ` : '';
  const more = [url, status === 'pass' ? undefined : details].flatMap((text) => text?.split('\n') ?? []);
  return [`  ${status}  ${tool}: ${place}${summary}`, ...more.map((text) => `        ${text}`)];
}

export async function run(args: string[]): Promise<number> {
  let asJson = false;
  const command: Command = {
    usage: ['patchdesk check [--json] [(<mbox> | <Maildir> | <folder> | <link>)...]'],
    options: [toggle('--json', 'print JSON, not a list', (on) => (asJson = on))],
  };
  const paths = withoutDashes(parseArguments(args, command));
  const repository = fetching(await openRepository(process.cwd()));
  const checker = await Checker.open(repository);
  if (!checker)
    throw new Problem('usage', 'no check is set up', [
      'Name one with: git config --add patchdesk.check "./scripts/checkpatch.pl -"',
    ]);
  const options = configuredAmOptions(repository);
  const { letters } = await inputAt(
    paths,
    { keepCr: options.keepCr, literal: options.repair === 'never' },
    repository,
  );
  const patches = groupLetters(letters)
    .series.flat()
    .flatMap(({ version, total, patches: all }) =>
      all.filter(({ fromVersion }) => !fromVersion).map((patch) => ({ ...patch, version, total })),
    );
  if (patches.length === 0) throw new Problem('input', 'the input holds no patch');

  const signal = cancelledBySignals();
  const reports = [];
  for (const {
    mail: { letter, messageId },
    version,
    number,
    total,
  } of patches) {
    const mail = readPatchMail(letter, options, repository);
    const findings = await checker.check(mail, signal);
    const [subject, tally] = [toText(subjectOf(mail)), tallyFindings(findings)];
    reports.push({
      ...{
        version,
        number,
        subject,
        messageId: messageId === undefined ? null : toText(messageId),
        status: worstOf(tally),
      },
      findings: findings.map((finding) => ({ ...finding, anchor: undefined })),
    });
    if (asJson) showProgress('Checking', reports.length, patches.length);
    else
      for (const line of [
        `${version > 1 ? `v${version} ` : ''}${number}/${total} ${subject}: ${describeChecks(tally)}`,
        ...findings.flatMap(linesOf),
      ])
        printLine(fromText(line));
  }
  if (asJson) writeJson({ patches: reports });
  return Number(reports.some(({ status }) => status === 'fail'));
}
