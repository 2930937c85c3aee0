/** Kept work in a terminal: `am --kept`, `am --restore`, and the words that say how to get it back. */
import { someOf } from '../../shared/words';
import { writtenByStop } from '../engine/am/give-up';
import { Session } from '../engine/am/session';
import { fromText, toText } from '../engine/bytes';
import { withObjectStore } from '../engine/git/object-store';
import type { Repository } from '../engine/git/repository';
import { KEPT_REFS, type KeptListener, keptFiles, listKept } from '../engine/land/kept';
import { restoreKept } from '../engine/land/restore';
import { printHints, printLine } from './terminal';

export const tellOfKept: KeptListener = ({ name }, paths) =>
  printHints([
    `Your work${paths.length > 0 ? ` on ${someOf(paths.map(toText))}` : ''} is kept as ${KEPT_REFS}${name}`,
    `To bring it back, run: patchdesk am --restore ${name}`,
  ]);

export function printKept(repository: Repository): Promise<void> {
  return withObjectStore(repository, async (store) => {
    for (const kept of await listKept(repository)) {
      printLine(fromText(`${kept.name}  ${kept.occasion}`));
      for (const { path } of await keptFiles(store, kept)) printLine(`    ${path}`);
    }
  });
}

export async function bringBack(repository: Repository, name: string): Promise<void> {
  const paths = await restoreKept(repository, name, tellOfKept, writtenByStop(new Session(repository)));
  for (const path of paths) printLine(`Brought back ${path}`);
  if (paths.length === 0)
    printHints([`It changes no file. "git log ${KEPT_REFS}${name}" shows its commits.`]);
}
