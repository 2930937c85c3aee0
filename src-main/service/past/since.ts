/** Each patch against the newest version of it that the user has marked as reviewed. */
import { structuredPatch } from 'diff';
import type { SinceView } from '../../../shared/api/past';
import type { Drafts } from '../../../shared/choice';
import type { FileContents, FileView } from '../../../shared/diff';
import { toText } from '../../engine/bytes';
import { subjectOf } from '../../engine/plan/patch-mail';
import type { Sides } from '../../engine/review/versions/interdiff';
import { type Lineage, idOf } from '../../engine/review/versions/lineage';
import { MOST_EDITS, type Row } from '../../engine/review/versions/rows';
import { tokenFor } from '../common/diff/file-views';
import { tabWidths } from '../common/diff/tab-width';
import type { Workspace } from '../workspace';

const GAP = '⋯';

export const reviewedVersionIn = ({ earlier }: Lineage, drafts: Drafts): number | undefined =>
  earlier.find((old) => drafts[idOf(old)]?.reviewed)?.version;

const textOf = (row: Row | undefined): string =>
  row ? row.text.replaceAll('\r', '␍') + (row.lacksNewline ? ' [no newline]' : '') : GAP;

/** Only the rows near a difference. */
function excerpts({
  before,
  after,
}: Sides): Pick<FileView, 'added' | 'removed'> & { contents: FileContents } {
  const joined = (rows: Sides['before']): string => rows.map((row) => `${textOf(row)}\n`).join('');
  const whole = {
    oldStart: 1,
    oldLines: before.length,
    newStart: 1,
    newLines: after.length,
    lines: [] as string[],
  };
  const { hunks } = structuredPatch('', '', joined(before), joined(after), '', '', {
    context: 3,
    maxEditLength: MOST_EDITS,
  }) ?? { hunks: [whole] };
  const stretchesOf = (slices: Sides['before'][]): Sides['before'] =>
    slices.flatMap((slice) => [undefined, ...slice]).filter((row, index, all) => row ?? all[index + 1]);
  const old = stretchesOf(
    hunks.map(({ oldStart, oldLines }) => before.slice(oldStart - 1, oldStart - 1 + oldLines)),
  );
  const now = stretchesOf(
    hunks.map(({ newStart, newLines }) => after.slice(newStart - 1, newStart - 1 + newLines)),
  );
  const count = (sign: string): number =>
    hunks.flatMap(({ lines }) => lines).filter((line) => line.startsWith(sign)).length;
  const numbersOf = (rows: Sides['before']): number[] => rows.map((row) => row?.number ?? 0);
  return {
    added: count('+'),
    removed: count('-'),
    contents: {
      kind: 'text',
      before: old.map(textOf).join('\n'),
      after: now.map(textOf).join('\n'),
      numbers: { before: numbersOf(old), after: numbersOf(now) },
    },
  };
}

export function sinceReviewed(
  { contents: cache, repository }: Workspace,
  lineage: Lineage,
  drafts: Drafts,
): SinceView {
  const tabWidthOf = tabWidths(repository);
  const viewOf = ({ path, sides }: { path: string; sides: Sides }): FileView => {
    const { contents, ...counts } = excerpts(sides);
    return {
      ...{
        token: cache.offer(tokenFor(JSON.stringify(contents)), () => contents),
        kind: 'modify',
        path,
        oldPath: path,
      },
      ...{
        ...counts,
        binary: false,
        context: 'hunks',
        hunks: [],
        places: [],
        checks: [],
        tabWidth: tabWidthOf(path),
      },
    };
  };
  const last = reviewedVersionIn(lineage, drafts);
  return {
    patches: lineage.current
      .filter(({ member }) => member.number > 0)
      .map((patch) => {
        const ancestors = lineage.ancestorsOf(patch);
        const standsIn = patch.member.fromVersion !== undefined;
        const reviewed = ancestors.find((old) => drafts[idOf(old)]?.reviewed);
        const isAsReviewed = standsIn && drafts[idOf(patch)]?.reviewed;
        const {
          message,
          own = [],
          base = [],
        } = (!isAsReviewed && reviewed && lineage.differenceFrom(reviewed)) || {};
        return {
          ...{ mailId: idOf(patch), number: patch.member.number, title: toText(subjectOf(patch.mail)) },
          version: isAsReviewed ? patch.version : reviewed?.version,
          isNew: ancestors.length === 0 && !standsIn,
          own: [...(message ? [{ path: 'Commit message', sides: message }] : []), ...own].map(viewOf),
          base: base.map(viewOf),
        };
      }),
    dropped: lineage.earlier
      .filter((old) => old.version === last && old.member.number > 0 && !lineage.successorOf(old))
      .map(({ version, member, mail }) => ({
        version,
        number: member.number,
        title: toText(subjectOf(mail)),
      })),
  };
}
