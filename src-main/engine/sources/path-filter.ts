/** public-inbox's `dfn:` matches its words anywhere in a path, so what it finds is filtered again. */
import picomatch from 'picomatch';
import { toText } from '../bytes';
import type { Letter } from '../mail/letter';
import { fileLinesIn } from '../queue/diff-print';
import { readLetter, summarise } from '../series/summary';
import { Problem } from '../problem';

/** The paths of a query that asks for nothing but one of several paths. */
export function pathsAskedFor(query = ''): string[] | undefined {
  const terms = query.trim().split(/\s+OR\s+/);
  const paths = terms.flatMap((term) => /^dfn:"?([^\s"()]+)"?$/.exec(term)?.[1] ?? []);
  return paths.length === terms.length ? paths.map((path) => path.replace(/\/\*?$/, '')) : undefined;
}

export function threadsTouching(letters: Letter[], wanted: string[]): Letter[] {
  // A bare name may also be that of a file in any folder.
  const patterns = wanted.flatMap((path) => [
    path,
    `${path}/**`,
    ...(/^[^/]*\.[^/]*$/.test(path) ? [`**/${path}`] : []),
  ]);
  const isWanted = picomatch(patterns, { dot: true });
  const touches = (letter: Letter): boolean => {
    const info = readLetter(letter);
    return !(info instanceof Problem) && fileLinesIn(info.patch).some(({ path }) => isWanted(toText(path)));
  };
  const mails = letters.map((letter) => {
    const { messageId, ancestors } = summarise(letter, 0);
    return { letter, ids: [messageId ?? [], ancestors].flat(), isKept: touches(letter) };
  });
  const kept = new Set<string>();
  for (let size = -1; size < kept.size;) {
    size = kept.size;
    for (const mail of mails)
      if ((mail.isKept ||= mail.ids.some((id) => kept.has(id)))) for (const id of mail.ids) kept.add(id);
  }
  return mails.filter(({ isKept }) => isKept).map(({ letter }) => letter);
}
