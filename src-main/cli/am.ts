import { availableParallelism } from 'node:os';
import { patchCount, shortId } from '../../shared/words';
import { type Resumption, continueAm, retryAm, startAm, whyNotStartable } from '../engine/am/actions';
import { abortAm, quitAm, skipAm } from '../engine/am/give-up';
import { type AmHost, type AmResult, type AmStop, quietened } from '../engine/am/host';
import { withoutReplies } from '../engine/am/replies';
import { Session, mailFileName } from '../engine/am/session';
import { stoppedSession } from '../engine/am/stopped';
import { fromText, toText } from '../engine/bytes';
import { branchName, commitsBetween } from '../engine/git/refs';
import { type Repository, fetching, openRepository } from '../engine/git/repository';
import { undoApply } from '../engine/land/undo';
import { type AmOptions, configuredAmOptions } from '../engine/plan/options';
import { type AmInvocation, parseAmArguments } from './am-flags';
import { mailsToApply } from './am-input';
import { bringBack, printKept, tellOfKept } from './kept';
import { landBeforeDyingOf } from './signals';
import { printError, printHints, printLine, printProblem, writeData } from './terminal';

export async function run(args: string[]): Promise<number> {
  // The threads that compress the pack must leave a core for planning.
  process.env.UV_THREADPOOL_SIZE ??= String(Math.min(Math.max(availableParallelism() - 1, 1), 4));
  const invocation = parseAmArguments(args);
  const repository = fetching(await openRepository(process.cwd()));
  const session = new Session(repository);
  const stored = session.exists ? session.options : undefined;
  const options: AmOptions = { ...configuredAmOptions(repository), ...stored, ...invocation.given };
  if (stored) {
    const { apply } = invocation.given;
    options.apply = { ...stored.apply, ...apply, pathRules: [...stored.apply.pathRules, ...apply.pathRules] };
  }

  // Ctrl-C also ends the git at work, and the landing then takes itself back. A second one ends us at once.
  const cancelling = new AbortController();
  const questions = invocation.interactive
    ? (await import('./confirm')).terminalConfirmation(repository)
    : undefined;
  const host: AmHost = {
    say: printLine,
    warn: printError,
    onKept: tellOfKept,
    confirm: questions?.confirm,
    signal: cancelling.signal,
  };
  const listenForCancel = (): void => void (questions ?? process.once('SIGINT', () => cancelling.abort()));
  try {
    const result = await perform(
      repository,
      invocation,
      { stored: { ...options, ...stored }, current: options },
      host,
      listenForCancel,
    );
    return result?.kind === 'stopped' ? reportStop(result, invocation) : 0;
  } finally {
    questions?.close();
  }
}

async function perform(
  repository: Repository,
  invocation: AmInvocation,
  resumption: Resumption,
  host: AmHost,
  listenForCancel: () => void,
): Promise<AmResult | undefined> {
  const { paths } = invocation;
  const options = resumption.current;
  const resumable = new Session(repository).exists;
  // As with git, a bare "am" at a terminal tries the stopped patch again.
  const action =
    invocation.action ?? (resumable && paths.length === 0 && process.stdin.isTTY ? 'retry' : undefined);
  if (!action || (resumable && paths.length > 0)) {
    const refusal = whyNotStartable(repository);
    if (refusal) throw refusal;
  }
  const given = action ? [] : await mailsToApply(repository, invocation, options);
  const mails =
    options.repair === 'never' || invocation.series !== undefined
      ? given
      : withoutReplies(given, (note) => printError(`note: ${note}`));
  listenForCancel();
  landBeforeDyingOf('SIGHUP', 'SIGTERM');

  switch (action) {
    case undefined:
      return startAm(repository, mails, options, host);
    case 'continue':
    case 'allow-empty':
      return continueAm(repository, resumption, host, action === 'allow-empty');
    case 'skip':
      return skipAm(repository, resumption.stored, host);
    case 'retry':
      return retryAm(repository, resumption, host);
    case 'abort':
      await abortAm(repository, host);
      return undefined;
    case 'quit':
      await quitAm(repository);
      return undefined;
    case 'undo':
      await undo(repository, options.quiet ? quietened(host) : host);
      return undefined;
    case 'kept':
      await printKept(repository);
      return undefined;
    case 'restore':
      await bringBack(repository, invocation.keptName ?? '');
      return undefined;
    case 'show-raw':
    case 'show-diff': {
      const session = stoppedSession(repository);
      writeData((action === 'show-raw' ? session.mail(session.next) : session.read('patch')) ?? '');
      return undefined;
    }
  }
}

async function undo(repository: Repository, host: AmHost): Promise<void> {
  const { ref, before, after, keptAs } = await undoApply(repository, host.onKept);
  const count = (await commitsBetween(repository, before, after)).length;
  host.say(
    fromText(
      `Took back ${patchCount(count)}. ${branchName(ref)} is ${before ? `at ${shortId(before)}` : 'unborn'} again.`,
    ),
  );
  printHints([`The commits are kept as ${keptAs}.`]);
}

function reportStop(stop: AmStop, { resolveMessage, interactive }: AmInvocation): number {
  const { cause, problem, number, total, subject } = stop;
  if (cause === 'refused') {
    printProblem(
      {
        ...problem,
        message: problem.message,
        hints: [...problem.hints, 'Then run "patchdesk am --retry", or "--abort" to give up.'],
      },
      'fatal',
    );
    return 128;
  }
  if (cause === 'failed' || cause === 'conflict')
    printLine(`Patch failed at ${mailFileName(number)} ${subject}`);
  const verdict = cause === 'failed' ? 'does not apply' : 'has stopped the run';
  const details = problem.message.replaceAll('\n', '\n  ');
  printProblem(
    { ...problem, message: `patch ${number}/${total} "${toText(subject)}" ${verdict}\n  ${details}` },
    'error',
  );

  const am = `patchdesk am${interactive ? ' -i' : ''}`;
  if (resolveMessage !== undefined) printError(resolveMessage);
  else {
    printHints([
      cause === 'empty'
        ? `To record it as an empty commit, run "${am} --allow-empty".`
        : `Mend it, stage the result with "git add", and run "${am} --continue".`,
      `"${am} --skip" leaves this patch out, and "${am} --abort" puts the branch back.`,
    ]);
  }
  return cause === 'hook' ? 1 : 128;
}
