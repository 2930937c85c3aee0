import type { ByteString } from '../bytes';
import { formatPerson } from '../objects/commit';
import { linesOf } from '../patch/hunks';
import type { PatchMail } from '../plan/patch-mail';
import { subjectOf } from '../plan/patch-mail';

const LEAST_LIKENESS = 0.3;

/** A patch without what changes on every rebase: line numbers and blob IDs. */
export function comparableText({ author, message, files }: PatchMail): ByteString {
  const diffs = files.map(
    ({ header, hunks }) =>
      header.replace(/^(index|---|\+\+\+) .*\n/gm, '') +
      hunks.map(({ source }) => source.replace(/^@@ [^@]* @@/, '@@')).join(''),
  );
  return `Author: ${formatPerson(author)}\n\n${message}\n${diffs.join('\n')}`;
}

const changedLines = ({ files }: PatchMail): Set<ByteString> =>
  new Set(
    files.flatMap(({ newPath, hunks }) => [
      newPath,
      ...hunks.flatMap((hunk) =>
        linesOf(hunk)
          .filter(({ sign }) => sign !== ' ')
          .map(({ sign, text }) => sign + text),
      ),
    ]),
  );

/** For each new patch, the index of the old one that it is a version of: by subject, or else by the lines that it changes. */
export function pairPatches(oldMails: PatchMail[], newMails: PatchMail[]): (number | undefined)[] {
  const oldLines = oldMails.map(changedLines);
  const scored = newMails.flatMap((mail, newIndex) => {
    const lines = [...changedLines(mail)];
    return oldMails.map((old, oldIndex) => {
      const shared = lines.filter((line) => oldLines[oldIndex]?.has(line)).length;
      const likeness = (2 * shared) / (lines.length + (oldLines[oldIndex]?.size ?? 0) || 1);
      return { newIndex, oldIndex, score: likeness + Number(subjectOf(old) === subjectOf(mail)) };
    });
  });
  const pairs: (number | undefined)[] = newMails.map(() => undefined);
  for (const { newIndex, oldIndex } of scored
    .filter(({ score }) => score >= LEAST_LIKENESS)
    .sort((first, second) => second.score - first.score)) {
    if (pairs[newIndex] === undefined && !pairs.includes(oldIndex)) pairs[newIndex] = oldIndex;
  }
  return pairs;
}
