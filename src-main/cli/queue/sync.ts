import { counted, describeAdded } from '../../../shared/words';
import { fromText } from '../../engine/bytes';
import { asProblem } from '../../engine/problem';
import { inSyncOrder, sourceNamed, sourcesIn } from '../../engine/sources/config';
import { syncSource } from '../../engine/store/syncing';
import { type Command, parseArguments, toggle, withoutDashes } from '../arguments';
import { printHints, printLine, printProblem, showActivity } from '../terminal';
import { withStore } from './with-store';

export function runSync(args: string[]): Promise<number> {
  let isQuiet = false;
  const command: Command = {
    usage: ['patchdesk sync [-q] [<name>...]'],
    options: [toggle('-q, --quiet', 'do not say what was new', (on) => (isQuiet = on))],
  };
  const names = withoutDashes(parseArguments(args, command));
  return withStore(async (store, repository) => {
    const { config } = repository;
    const sources = names.length > 0 ? names.map((name) => sourceNamed(config, name)) : sourcesIn(config);
    if (sources.length === 0) printHints(['There is no source. "patchdesk source add" adds one.']);
    let failures = 0;
    for (const source of inSyncOrder(sources)) {
      const onMails = (count: number): void => showActivity(`Syncing: ${counted(count, 'mail')}`);
      try {
        const added = await syncSource(store, repository, source, { isRequested: true, onMails }).finally(
          () => showActivity(''),
        );
        if (!isQuiet) printLine(fromText(`${source.name}: ${describeAdded({ ...added, known: 0 })}`));
      } catch (error) {
        const { kind, message, hints } = asProblem(error);
        printProblem({ kind, message: `${source.name}: ${message}`, hints }, 'error');
        failures++;
      }
    }
    return failures > 0 ? 128 : 0;
  });
}
