/** Looks for the other versions of a series, which are often threads of their own. */
import { isLink } from '../../../shared/address';
import { toText } from '../bytes';
import { type Letter, letterId } from '../mail/letter';
import { type SeriesVersion, groupLetters, membersOf } from '../series/group';
import { changeId } from '../series/versions';
import { archivesToAsk, distinct } from './archives';
import { DAY, nowInSeconds } from './intake';
import { searchArchive } from './public-inbox';
import type { Web } from './web';

const LONGEST_BETWEEN_VERSIONS = 2 * 365 * DAY;
const MOST_TITLES = 6;

/** An archive is recorded by its folder, and anything else by the file that was fetched. */
export const isArchive = (source: string): boolean => isLink(source) && /(?<!\/mbox|\/raw)\/$/.test(source);

/** Those that the letters came from, and then the user's. */
export const archivesFor = ({ surroundings }: Web, letters: Letter[]): URL[] => [
  ...letters.filter(({ source }) => isArchive(source)).map(({ source }) => new URL(source)),
  ...archivesToAsk(surroundings.config),
];

/** The words alone, so that a stranger's subject adds no term to the query. */
const phrase = (text: string): string =>
  `"${toText(text)
    .replace(/["“”()\\*\0-\x1f]+/g, ' ')
    .trim()}"`;

function queryFor(versions: SeriesVersion[]): string | undefined {
  const mails = versions.flatMap(membersOf).map(({ mail }) => mail);
  const ofEach = versions.flatMap((version) => membersOf(version).slice(0, 3)).map(({ mail }) => mail);
  const titles = [...new Set(ofEach.map(({ title }) => phrase(title)))].filter((title) =>
    /[^" ]/.test(title),
  );
  const changes = [...new Set(mails.flatMap((mail) => changeId(mail) ?? []))].slice(0, 2);
  const terms = [
    ...titles.slice(-MOST_TITLES).map((title) => `s:${title}`),
    ...changes.map((id) => `nq:${phrase(id)}`),
  ];
  const first = Math.min(...mails.map(({ time }) => time || nowInSeconds()));
  const from = Math.max(Math.floor(first - LONGEST_BETWEEN_VERSIONS), 100_000_001);
  return terms.length > 0 ? `(${terms.join(' OR ')}) AND rt:${from}..` : undefined;
}

/** `own` is all the mail of one series. Gives the threads of all its versions, and none that only has a like title. */
export async function findVersions(web: Web, archives: URL[], own: Letter[]): Promise<Letter[]> {
  const ownIds = new Set(own.map(letterId));
  const query = queryFor(groupLetters(own).series.flat());
  const found: Letter[] = [];
  for (const archive of query ? distinct(archives) : []) {
    await searchArchive(web, archive, query ?? '', true, (letters) =>
      letters.forEach((letter) => found.push(letter)),
    );
    if (found.length > 0) break;
  }
  return groupLetters([...own, ...found])
    .series.map((versions) => versions.flatMap(membersOf))
    .filter((members) => members.some(({ mail }) => ownIds.has(mail.id)))
    .flatMap((members) => members.flatMap(({ mail, replies }) => [mail, ...replies]))
    .map(({ letter }) => letter);
}
