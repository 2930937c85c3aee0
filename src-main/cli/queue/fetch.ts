import { describeAdded } from '../../../shared/words';
import { type Surroundings, lookAround } from '../../engine/git/repository';
import { type Letter, letterId } from '../../engine/mail/letter';
import { asMboxrd } from '../../engine/mail/mbox';
import { asProblem } from '../../engine/problem';
import { Adding } from '../../engine/store/adding';
import { asItCame } from '../../engine/store/moving';
import { SignatureChecker } from '../../engine/store/signatures';
import { fetchAt } from '../addresses';
import { type Command, UsageError, parseArguments, toggle, withoutDashes } from '../arguments';
import { printLine, printProblem, writeData } from '../terminal';
import { withStore } from './with-store';

export async function runFetch(args: string[]): Promise<number> {
  let [toOutput, withVersions, isQuiet] = [false, false, false];
  const command: Command = {
    usage: ['patchdesk fetch [--stdout] [--versions] [-q] (<link> | <Message-ID>)...'],
    options: [
      toggle('--stdout', 'write the mail as mboxrd, and store nothing', (on) => (toOutput = on)),
      toggle(
        '--versions',
        'also look for older and newer versions of the series',
        (on) => (withVersions = on),
      ),
      toggle('-q, --quiet', 'do not say what was new', (on) => (isQuiet = on)),
    ],
  };
  const addresses = withoutDashes(parseArguments(args, command));
  if (addresses.length === 0) throw new UsageError('a link or a Message-ID is needed', command);
  let failures = 0;

  /** An address that fails does not keep the others out. */
  async function fetchAll(surroundings: Surroundings, take: (letters: Letter[]) => unknown): Promise<void> {
    for (const address of addresses) {
      const fetched = await fetchAt(surroundings, address, withVersions).catch((error: unknown) => {
        printProblem(asProblem(error), addresses.length > 1 ? 'error' : 'fatal');
        failures++;
      });
      if (fetched) await take(fetched.letters);
    }
  }

  if (toOutput) {
    const written = new Set<string>();
    await fetchAll(await lookAround(process.cwd()), (letters) => {
      for (const mail of letters.map(asItCame)) {
        const id = letterId({ raw: mail });
        if (!written.has(id)) writeData(asMboxrd(mail));
        written.add(id);
      }
    });
  } else {
    await withStore(async (store, repository) => {
      const adding = new Adding(store);
      const added = await fetchAll(repository, (letters) => adding.add(letters))
        .then(() => adding.finish())
        .finally(() => adding.close());
      await new SignatureChecker(store, repository, repository).checkArrivals(adding.fresh);
      if (!isQuiet && failures < addresses.length) printLine(describeAdded(added));
    });
  }
  return failures > 0 ? 128 : 0;
}
