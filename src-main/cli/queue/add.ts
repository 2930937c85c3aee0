import { resolve } from 'node:path';
import { describeAdded } from '../../../shared/words';
import type { Repository } from '../../engine/git/repository';
import type { Letter } from '../../engine/mail/letter';
import { asProblem } from '../../engine/problem';
import { Adding } from '../../engine/store/adding';
import { SignatureChecker } from '../../engine/store/signatures';
import { fetchAt, namesAddress } from '../addresses';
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
  async function* readable(path: string, repository: Repository): AsyncGenerator<Letter[], void, void> {
    try {
      if (namesAddress(path)) return yield (await fetchAt(repository, path)).letters;
      for await (const letters of piecesAt(path, { literal: false, streams: true }))
        yield letters.map((letter) => ({
          ...letter,
          source: path === '-' ? letter.source : resolve(letter.source),
        }));
    } catch (error) {
      printProblem(asProblem(error), 'error');
      failures++;
    }
  }

  return withStore(async (store, repository) => {
    const adding = new Adding(store);
    try {
      for (const path of paths.length > 0 ? paths : ['-']) {
        for await (const letters of readable(path, repository)) await adding.add(letters);
      }
      await adding.regroup((done, total) => showProgress('Threading', done, total));
    } finally {
      adding.close();
    }
    const added = await adding.finish();
    showProgress('Threading', 1, 1);
    await new SignatureChecker(store, repository, repository).checkArrivals(adding.fresh);
    if (!isQuiet && (failures === 0 || added.mails + added.known > 0)) printLine(describeAdded(added));
    return failures > 0 ? 128 : 0;
  });
}
