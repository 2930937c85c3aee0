/** Which archives are asked for a Message-ID. Nothing in a mail names one. */
import { kindOf } from '../../../shared/sources';
import type { Config } from '../git/config';
import type { Letter } from '../mail/letter';
import { Problem } from '../problem';
import { sourcesIn } from './config';
import { linkOf } from './links';
import { baseOf, readThread } from './public-inbox';
import { urlIn } from './settings';
import type { Web } from './web';

const LORE = 'https://lore.kernel.org/all/';

function maskedArchive(config: Config): URL | undefined {
  const mask = config.string('b4.midmask');
  if (!mask) return undefined;
  const url = /^https?:.*%s/i.test(mask) ? urlIn(mask.replace('%s', 'id@example')) : undefined;
  const link = url && linkOf(url);
  if (link?.kind === 'public-inbox') return link.base;
  if (link?.kind === 'message-id') return new URL(LORE);
  throw new Problem('usage', `invalid value for 'b4.midmask': '${mask}'`, [`Write it like ${LORE}%s.`]);
}

/** Those that the user has named: by `b4.midmask`, and as sources. */
export function configuredArchives(config: Config): URL[] {
  const sources = sourcesIn(config).filter(({ location }) => kindOf(location) === 'public-inbox');
  return [maskedArchive(config) ?? [], sources.map(({ location }) => baseOf(location))].flat();
}

export const archivesToAsk = (config: Config): URL[] =>
  maskedArchive(config) ? configuredArchives(config) : [...configuredArchives(config), new URL(LORE)];

export const distinct = (archives: URL[]): URL[] => [
  ...new Map(archives.map((url) => [url.href, url])).values(),
];

/** From the first archive that has it. */
export async function findThread(web: Web, archives: URL[], messageId: string): Promise<Letter[]> {
  const failures: Problem[] = [];
  for (const archive of distinct(archives)) {
    try {
      return await readThread(web, archive, messageId);
    } catch (error) {
      if (!(error instanceof Problem) || error.kind === 'cancelled') throw error;
      failures.push(error);
    }
  }
  const places = distinct(archives).map(({ origin, pathname }) => origin + pathname);
  throw (
    failures.find(({ kind }) => kind !== 'not-found') ??
    new Problem('not-found', `the mail <${messageId}> was not found (404) at ${places.join(' or ')}`, [
      'Check that the Message-ID is whole. b4.midmask names the archive in which it is looked up.',
    ])
  );
}
