import { counted, shortId } from '../../../shared/words';
import { fromText } from '../../engine/bytes';
import { undoReword } from '../../engine/land/reword';
import { findTrailers, writeTrailers } from '../../engine/store/collecting';
import { catchUp, mending } from '../../engine/store/grouping';
import { type Command, UsageError, option, parseArguments, toggle } from '../arguments';
import { landBeforeDyingOf } from '../signals';
import { printError, printHints, printLine } from '../terminal';
import { agreesTo } from './question';
import { withStore } from './with-store';

export function runTrailers(args: string[]): Promise<number> {
  let [updates, undoes, takesForeign] = [false, false, false];
  let base: string | undefined;
  const command: Command = {
    usage: ['patchdesk trailers [--update] [-S] [--since-commit <commit>]', 'patchdesk trailers --undo'],
    options: [
      toggle(
        '-u, --update',
        "write the trailers of stored replies into the branch's commits",
        (on) => (updates = on),
      ),
      toggle(
        '-S, --sloppy-trailers',
        "also those whose address is not their sender's",
        (on) => (takesForeign = on),
      ),
      option(
        '--since-commit <commit>',
        'the commits after this one; by default those that are not upstream',
        (name) => (base = name),
      ),
      toggle('--undo', 'put the commits back as they were', (on) => (undoes = on)),
    ],
  };
  if (parseArguments(args, command).length > 0) throw new UsageError('trailers takes no more words', command);
  landBeforeDyingOf('SIGHUP', 'SIGTERM');

  return withStore(async (store, repository) => {
    if (undoes) {
      printLine(`The branch is at ${shortId(await undoReword(repository))} again.`);
      return 0;
    }
    const found = await mending(store, () =>
      catchUp(store).then(() => findTrailers(store, repository, base)),
    );
    const chosen: Record<string, string[]> = {};
    for (const { commit, subject, trailers } of found) {
      printLine(fromText(`${shortId(commit)} ${subject}`));
      for (const { line, foreignSender } of trailers) {
        const isTaken = takesForeign || !foreignSender;
        printLine(fromText(isTaken ? `  + ${line}` : `    ${line} (sent by ${foreignSender}; -S takes it)`));
        if (isTaken) (chosen[commit] ??= []).push(line);
      }
    }
    const count = counted(Object.values(chosen).flat().length, 'trailer');
    if (Object.keys(chosen).length === 0) {
      printLine('No trailer is new.');
      printHints(['Only stored mail counts. "patchdesk sync" or "patchdesk fetch" brings the replies.']);
    } else if (!updates) printHints(['--update writes them.']);
    else if (process.stdin.isTTY && !(await agreesTo(`Write ${count}?`))) printError('Nothing was changed.');
    else {
      printLine(`Wrote ${count}. The branch is at ${shortId(await writeTrailers(repository, chosen))}.`);
      printHints(['"patchdesk trailers --undo" takes that back.']);
    }
    return 0;
  });
}
