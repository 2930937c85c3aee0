import type { Landing } from '../../../shared/queue';
import type { Repository } from '../git/repository';
import { describeLetter } from '../queue/entry';
import type { Grouping } from '../series/group';
import { searchLandings } from './search';
import { readWatched } from './watched';

/** For mail that is in no store. By the ID under which the grouping has each patch. */
export async function landingsIn(
  repository: Repository,
  { series, duplicates, byId }: Grouping,
): Promise<Map<string, Landing>> {
  const posted = new Set(series.flat().flatMap(({ patches }) => patches.map(({ mail }) => mail)));
  const now = Math.floor(Date.now() / 1000);
  const sought = [...posted, ...duplicates].flatMap(({ id, letter }) => {
    const { print } = describeLetter(letter, now);
    return print ? [{ mailId: byId.get(id)?.id ?? id, print }] : [];
  });
  return searchLandings(repository, (await readWatched(repository)).tips, sought);
}
