/** How a patch differs from an earlier version of itself. */
import { createHash } from 'node:crypto';
import { type ByteString, toText, trimEnd } from '../../bytes';
import { trailerBlock } from '../../mail/message';
import { formatPerson } from '../../objects/commit';
import type { FilePatch } from '../../patch/model';
import type { PatchMail } from '../../plan/patch-mail';
import { type Sides, differ, interdiff } from './interdiff';
import { type Row, rowsOf, rowsOfText } from './rows';

export interface Difference {
  /** Absent if only trailers differ. */
  message?: Sides;
  /** What the author has changed, and what has changed around that. */
  own: { path: string; sides: Sides }[];
  base: { path: string; sides: Sides }[];
  /** It says the same, and adds and removes the same lines at the same places. */
  isUnchanged: boolean;
}

function wordsOf({ author, message }: PatchMail): Row[] {
  const lines = trimEnd(message).split('\n');
  // Some lines of a paragraph that git takes for trailers may be prose.
  const trailers = new Set(trailerBlock(message).filter((line) => /^[\w-]+:/.test(line)));
  const text = trimEnd(lines.filter((line) => !trailers.has(line)).join('\n'));
  return rowsOfText(toText(`Author: ${formatPerson(author)}\n\n${text}`).split('\n'));
}

/** What a file's patch does beside its hunks, as rows that belong to no line. */
function headerRows(file: FilePatch | undefined): Row[] {
  const said: ByteString[] =
    file?.header.match(/^((old|new|new file|deleted file) mode|(rename|copy) from) .*/gm) ?? [];
  const data = file?.binary?.forward?.data;
  const binary =
    file?.binary && `binary file ${data ? createHash('sha1').update(data).digest('hex') : file.newId}`;
  return [...said, ...(binary ? [binary] : [])].map((text) => ({
    sign: '+',
    text: toText(text),
    line: 0,
    number: 0,
    hunk: 0,
  }));
}

/** A path may come twice in a patch, as when a file becomes a link. */
function byPath(files: FilePatch[]): Map<string, FilePatch> {
  const named = new Map<string, FilePatch>();
  for (const file of files) {
    let path = toText(file.newPath);
    while (named.has(path)) path += ' ';
    named.set(path, file);
  }
  return named;
}

export function differenceOf(older: PatchMail, newer: PatchMail): Difference {
  const [oldFiles, newFiles] = [byPath(older.files), byPath(newer.files)];
  const files = [...new Set([...newFiles.keys(), ...oldFiles.keys()])].map((path) => {
    const [old, now] = [oldFiles.get(path), newFiles.get(path)];
    const { own, base, removesOtherLines } = interdiff(rowsOf(old), rowsOf(now));
    const sides = { before: [...headerRows(old), ...own.before], after: [...headerRows(now), ...own.after] };
    return { own: { path, sides }, base: { path, sides: base }, removesOtherLines };
  });
  const message = { before: wordsOf(older), after: wordsOf(newer) };
  const own = files.map((file) => file.own).filter(({ sides }) => differ(sides));
  // A diff that cannot be read has no rows to compare.
  const isInDoubt = (older.problem ?? newer.problem) !== undefined && older.info.patch !== newer.info.patch;
  return {
    message: differ(message) ? message : undefined,
    own,
    base: files.map((file) => file.base).filter(({ sides }) => differ(sides)),
    isUnchanged:
      !differ(message) && own.length === 0 && !isInDoubt && !files.some((file) => file.removesOtherLines),
  };
}
