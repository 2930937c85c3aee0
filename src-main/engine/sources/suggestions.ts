/** Sources that a tree's MAINTAINERS file suggests for the user. They only fill in a form. */
import type { Source } from '../../../shared/sources';
import type { Repository } from '../git/repository';
import { archivesToAsk } from './archives';
import { shownAddress } from './links';

const ADDRESS = /[\w.+-]+@[\w.-]+\w/;
const MOST_PATHS = 60;

/** `me` are the user's addresses. The archive is the user's own choice, and never one that the file names. */
export async function suggestSources({ git, config }: Repository, me: string[]): Promise<Source[]> {
  const text = (await git.offline.optionalLine(['cat-file', 'blob', 'HEAD:MAINTAINERS'])) ?? '';
  const isMe = (value: string): boolean =>
    me.some((address) => address.toLowerCase() === ADDRESS.exec(value)?.[0].toLowerCase());
  const valuesIn = (entry: string, letters: string): string[] =>
    Array.from(entry.matchAll(new RegExp(`^[${letters}]:[ \\t]*(.*\\S)`, 'gm')), ([, value = '']) => value);
  const own = text.split(/\n\s*\n/).filter((entry) => valuesIn(entry, 'MR').some(isMe));
  const valuesOf = (letter: string): string[] => own.flatMap((entry) => valuesIn(entry, letter));

  const location = shownAddress(
    archivesToAsk(config).find(({ pathname }) => pathname.endsWith('/all/')) ??
      (archivesToAsk(config)[0] as URL),
  );
  const lists = [...new Set(valuesOf('L').flatMap((value) => ADDRESS.exec(value)?.[0] ?? []))];
  // The archive knows a wildcard only at the end.
  const paths = valuesOf('F').map((path) => path.replace(/[*?[].*/, '*').replace(/\/$/, '/*'));
  const terms = [...new Set(paths)].filter((path) => /^\w[\w./+-]*\*?$/.test(path)).slice(0, MOST_PATHS);
  return [
    ...(terms.length > 0
      ? [{ name: 'My paths', location, query: terms.map((path) => `dfn:${path}`).join(' OR ') }]
      : []),
    ...lists.map((list) => ({ name: list.replace(/@.*/, ''), location, query: `tc:${list}` })),
  ];
}
