/** A fix-up is the user's own diff for one file of a patch, which is applied in place of the mail's. */
import { structuredPatch } from 'diff';
import type { Edits } from '../../../shared/choice';
import { type ByteString, splitLines, toByteString, toText } from '../bytes';
import { type HashAlgorithm, hashObject, nullId } from '../objects/object';
import { quotePath } from '../objects/quoting';
import { Rope } from '../objects/rope';
import type { FileResult } from '../patch/apply-files';
import type { FilePatch } from '../patch/model';
import { withoutParts } from '../patch/select';
import type { AmOptions } from '../plan/options';
import { type PatchMail, withExactPatch } from '../plan/patch-mail';
import type { Step } from '../plan/planner';

export type Fixups = NonNullable<Edits['fixups']>;

// Beyond this the shortest diff takes too long to find, and all lines are replaced.
const MOST_EDITS = 5000;
const NO_NEWLINE = '\n\\ No newline at end of file\n';

export const isFileOf =
  (path: string) =>
  ({ kind, newPath }: FilePatch): boolean =>
    kind !== 'delete' && toText(newPath) === path;

export function hunksBetween(before: ByteString, after: ByteString): ByteString {
  const range = (start: number, count: number): string => `${count === 0 ? start - 1 : start},${count}`;
  const hunks = structuredPatch('', '', before, after, '', '', {
    context: 3,
    maxEditLength: MOST_EDITS,
  })?.hunks;
  if (hunks)
    return hunks
      .map(
        ({ oldStart, oldLines, newStart, newLines, lines }) =>
          `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@\n${lines.join('\n')}\n`,
      )
      .join('');
  const [old, now] = [splitLines(before), splitLines(after)];
  const signed = (sign: string, lines: ByteString[]): ByteString =>
    lines.map((line) => sign + line + (line.endsWith('\n') ? '' : NO_NEWLINE)).join('');
  return `@@ -${range(1, old.length)} +${range(1, now.length)} @@\n${signed('-', old)}${signed('+', now)}`;
}

export function namingLines({
  kind,
  oldPath,
  newPath,
}: Pick<FilePatch, 'kind' | 'oldPath' | 'newPath'>): ByteString {
  return `--- ${kind === 'create' ? '/dev/null' : quotePath(`a/${oldPath}`)}\n+++ ${quotePath(`b/${newPath}`)}\n`;
}

const textOf = (file: FilePatch, hunksLeftOut: number[]): ByteString =>
  withoutParts(
    [file],
    hunksLeftOut.map((hunk) => ({ file: 0, hunk })),
  ).replace(/^---\n/, '');

/** Keeps what the mail's header says of names and modes. Its `index` line names the new blobs, so that it can be merged. */
export function fixupDiff(
  file: FilePatch,
  before: Buffer | undefined,
  after: Buffer,
  algorithm: HashAlgorithm,
): ByteString {
  const hunks = hunksBetween(toByteString(before ?? Buffer.alloc(0)), toByteString(after));
  if (hunks === '') return textOf(file, [...file.hunks.keys()]);
  const idOf = (content: Buffer | undefined): string =>
    content ? hashObject(algorithm, 'blob', Rope.of(content)) : nullId(algorithm);
  const header = file.header.replace(/^index \w+\.\.\w+/m, `index ${idOf(before)}..${idOf(after)}`);
  return header + (/^\+\+\+ /m.test(header) ? '' : namingLines(file)) + hunks;
}

/** `mail` is repaired already. A file that is left out stays out, and one that is fixed up has no hunks to leave out. */
export function withFixups(mail: PatchMail, fixups: Fixups, options: AmOptions): PatchMail {
  const { leftOut = [] } = mail.edits;
  const diffs = mail.files.map((file, index) => {
    const parts = leftOut.filter((part) => part.file === index);
    if (parts.some(({ hunk }) => hunk === undefined)) return '';
    return (
      fixups.find(({ path }) => isFileOf(path)(file))?.diff ??
      textOf(
        file,
        parts.flatMap(({ hunk }) => hunk ?? []),
      )
    );
  });
  const patch = diffs.some(Boolean) ? `---\n${diffs.join('')}` : '';
  return withExactPatch({ ...mail, edits: { ...mail.edits, leftOut: [] } }, patch, options);
}

const authorResultsOf = ({ outcome }: Step): FileResult[] =>
  'merge' in outcome ? outcome.merge.authorResults : [];

/** How a step changes one file: on the branch if it fits there, or else on the author's version, or else as far as it fits. */
export function resultFor(step: Step, path: string): FileResult | undefined {
  const found = [...step.results, ...authorResultsOf(step)].filter(({ patch }) => isFileOf(path)(patch));
  return found.find(({ error }) => !error) ?? found[0];
}

/** The files as the mail would have left them. The later patches were written on those, and are merged by way of them. */
export const mailedBlobs = (asMailed: Step): Buffer[] =>
  [...asMailed.whole.results, ...authorResultsOf(asMailed)].flatMap(({ after, error }) =>
    after && !error ? after.content.whole() : [],
  );
