/** Fetches again what a stored series or discussion came from. */
import { isLink } from '../../../shared/address';
import { toText } from '../bytes';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { findThread } from '../sources/archives';
import { fetchAddress } from '../sources/fetch';
import { archivesFor, findVersions, isArchive } from '../sources/versions';
import type { Web } from '../sources/web';
import { summarise } from '../series/summary';
import { entriesAt } from './grouping';
import { mailsOfTopics, readStoredLetter } from './mails';
import { findTopic, gone } from './reading';
import type { Store } from './store';

const MOST_THREADS = 20;

function lettersOfTopic(store: Store, name: string): { rows: number[]; letters: Letter[] } {
  const rows = mailsOfTopics(store, [(findTopic(store, name) ?? gone('series')).row]);
  return { rows, letters: rows.flatMap((row) => readStoredLetter(store, row)?.letter ?? []) };
}

/** The threads of all its mail, newest first; or else the page that it was fetched from. */
export async function refetch(web: Web, store: Store, name: string): Promise<Letter[]> {
  const { rows, letters } = lettersOfTopic(store, name);
  const page = letters.findLast(({ source }) => isLink(source) && !isArchive(source))?.source;
  if (page && !letters.some(({ source }) => isArchive(source)))
    return (await fetchAddress(web, page)).letters;

  const sent = entriesAt(store, rows)
    .filter(({ messageId, isReply }) => messageId && (!isReply || rows.length === 1))
    .sort((first, second) => second.time - first.time);
  const any = sent.length > 0 ? sent : entriesAt(store, rows).filter(({ messageId }) => messageId);
  if (any.length === 0)
    throw new Problem('input', 'these patches have no Message-ID, so no archive can be asked for them');
  const [threads, seen, failures] = [[] as Letter[][], new Set<string | undefined>(), [] as Problem[]];
  for (const { messageId = '' } of any) {
    if (seen.has(messageId) || threads.length + failures.length >= MOST_THREADS) continue;
    try {
      const thread = await findThread(web, archivesFor(web, letters), toText(messageId));
      for (const letter of thread) seen.add(summarise(letter, 0).messageId);
      threads.push(thread);
    } catch (error) {
      // One version may have been sent to another list.
      if (!(error instanceof Problem) || error.kind !== 'not-found') throw error;
      if (failures.push(error) >= 3) break;
    }
  }
  if (threads.length === 0 && failures[0]) throw failures[0];
  return threads.flat();
}

export function otherVersions(web: Web, store: Store, name: string): Promise<Letter[]> {
  const { letters } = lettersOfTopic(store, name);
  return findVersions(web, archivesFor(web, letters), letters);
}
