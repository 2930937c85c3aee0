/** Links and Message-IDs, where a command takes a file. */
import { existsSync } from 'node:fs';
import { isAddress } from '../../shared/address';
import type { Surroundings } from '../engine/git/repository';
import type { Fetched } from '../engine/sources/fetch';
import { showActivity } from './terminal';

export const namesAddress = (word: string): boolean => isAddress(word) && !existsSync(word);

/** The network's code is loaded only here. */
export async function fetchAt(
  surroundings: Surroundings,
  address: string,
  withVersions = false,
): Promise<Fetched> {
  const [{ Web }, { fetchAddress }] = await Promise.all([
    import('../engine/sources/web'),
    import('../engine/sources/fetch'),
  ]);
  let bytes = 0;
  const onBytes = (count: number): void =>
    showActivity(`Fetching: ${((bytes += count) / 2 ** 20).toFixed(1)} MiB`);
  const web = new Web(surroundings, { onBytes });
  try {
    const fetched = await fetchAddress(web, address);
    if (!withVersions) return fetched;
    const { findVersions, archivesFor } = await import('../engine/sources/versions');
    const more = await findVersions(web, archivesFor(web, fetched.letters), fetched.letters);
    return { ...fetched, letters: [...fetched.letters, ...more] };
  } finally {
    showActivity('');
  }
}
