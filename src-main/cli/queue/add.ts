import { resolve } from 'node:path';
import { describeAdded } from '../../../shared/words';
import type { Letter } from '../../engine/mail/letter';
import { asProblem } from '../../engine/problem';
import { Adding } from '../../engine/store/adding';
import { type Command, parseArguments, toggle, withoutDashes } from '../arguments';
import { piecesAt } from '../letters';
import { printLine, printProblem, showProgress } from '../terminal';
import { withStore } from './with-store';

export async function runAdd(args: string[]): Promise<number> {
  let isQuiet = false;
  const command: Command = {
    usage: ['patchdesk add [-q] [(<mbox> | <Maildir> | <folder>)...]'],
    options: [toggle('-q, --quiet', 'do not say what was new', (on) => (isQuiet = on))],
  };
  const paths = withoutDashes(parseArguments(args, command));
  let failures = 0;

  /** A file that cannot be read does not keep the others out. */
  async function* readable(path: string): AsyncGenerator<Letter[], void, void> {
    try {
      yield* piecesAt(path, { literal: false, streams: true });
    } catch (error) {
      printProblem(asProblem(error), 'error');
      failures++;
    }
  }

  return withStore(async (store) => {
    const adding = new Adding(store);
    try {
      for (const path of paths.length > 0 ? paths : ['-']) {
        for await (const letters of readable(path))
          await adding.add(
            letters.map((letter) => ({
              ...letter,
              source: path === '-' ? letter.source : resolve(letter.source),
            })),
          );
      }
      await adding.regroup((done, total) => showProgress('Threading', done, total));
    } finally {
      adding.close();
    }
    const added = await adding.finish();
    showProgress('Threading', 1, 1);
    if (!isQuiet && (failures === 0 || added.mails + added.known > 0)) printLine(describeAdded(added));
    return failures > 0 ? 128 : 0;
  });
}
