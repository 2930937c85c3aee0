/** Opens a patch's file for typing, and makes a fix-up of what was typed. */
import type { FixupView, OpenedFixup } from '../../../shared/api/review';
import type { Choice } from '../../../shared/choice';
import type { FileView } from '../../../shared/diff';
import { counted } from '../../../shared/words';
import { toByteString, toText } from '../../engine/bytes';
import type { FileResult } from '../../engine/patch/apply-files';
import { countChanges } from '../../engine/patch/model';
import { parsePatch } from '../../engine/patch/parse';
import type { Step } from '../../engine/plan/planner';
import { Problem } from '../../engine/problem';
import {
  type Fixups,
  fixupDiff,
  hunksBetween,
  isFileOf,
  namingLines,
  resultFor,
} from '../../engine/review/fixups';
import { wholeContents } from '../common/diff/contents';
import { patchFileView, tokenFor } from '../common/diff/file-views';
import { TextFile } from '../common/text-file';
import type { Workspace } from '../workspace';
import type { SeriesPlans } from './series-plan';

const NOTHING = Buffer.alloc(0);
const MOST_OPEN = 4;

const contentAfter = (result: FileResult | undefined): Buffer | undefined =>
  (result?.after ?? result?.before)?.content.whole();

export class Fixing {
  private readonly open = new Map<string, (text: string) => string | undefined>();

  constructor(
    private readonly workspace: Workspace,
    private readonly plans: SeriesPlans,
  ) {}

  async begin(choice: Choice, mailId: string, path: string): Promise<OpenedFixup> {
    const { algorithm } = this.workspace.requireRepository();
    const { step, asMailed = step } =
      (await this.plans.planFor(choice, mailId)).patches.find(({ member }) => member.mail.id === mailId) ??
      {};
    const file = asMailed?.whole.mail.files.find(isFileOf(path));
    const whole = asMailed?.whole.results.find(({ patch }) => patch === file);
    const result = step && resultFor(step, path);
    const before = (result ?? whole)?.before?.content.whole();
    if (!asMailed || !file || (!before && (result ?? whole)?.error) || !whole)
      throw new Problem(
        'does-not-apply',
        `${path} cannot be fixed up, since the patch finds no such file to change here`,
      );
    const text = TextFile.open(contentAfter(result) ?? before ?? NOTHING);
    if (!text || file.binary)
      throw new Problem('input', `${path} is not text, so it cannot be fixed up here`);

    const mailed = resultFor(asMailed, path);
    const token = tokenFor(mailId, path, before, text.text);
    this.open.delete(token);
    this.open.set(token, (typed) => {
      const after = text.withText(typed);
      const isAsMailed = !mailed?.error && (contentAfter(mailed) ?? before)?.equals(after);
      return isAsMailed ? undefined : fixupDiff(file, before, after, algorithm);
    });
    for (const old of [...this.open.keys()].slice(0, -MOST_OPEN)) this.open.delete(old);
    const unfit = result?.error
      ? result.placements.filter((placement) => !placement).length || result.patch.hunks.length
      : 0;
    return {
      ...{ token, before: TextFile.open(before ?? NOTHING)?.text ?? '', after: text.text },
      warning:
        unfit > 0
          ? `This is the branch's file, without ${counted(unfit, 'hunk that does', 'hunks that do')} not fit. Make that change by hand, or it is left out.`
          : undefined,
    };
  }

  diffFor(token: string, text: string): string | undefined {
    const make = this.open.get(token);
    if (!make)
      throw new Problem('state', 'this file is no longer open for typing', [
        'Copy what you typed, and press Fix up again.',
      ]);
    return make(text);
  }
}

/** Below the last line of the patch that the fix-up touches, or that comes before it. */
function suggestionFor({ places }: FileView, { patch }: FileResult, hunks: string): FixupView['suggestion'] {
  const diff = namingLines({ kind: 'modify', oldPath: patch.newPath, newPath: patch.newPath }) + hunks;
  const last = parsePatch(diff)[0]?.hunks.at(-1);
  const trailing = /(?:\n .*)*\n$/.exec(hunks)?.[0].split('\n').length ?? 2;
  const line = last ? last.oldStart + last.oldCount - 1 - (trailing - 2) : 0;
  const place = places.findLast(({ after, sign }) => after <= line && sign !== '-') ?? places[0];
  return {
    anchor: place ? { part: 'diff', line: place.patchLine } : { part: 'message', line: 1 },
    text: `How about this?\n\n${toText(diff)}`,
  };
}

/** Each from the file as the mail leaves it to the file as the user does. `files` are the views of the mail's own. */
export function fixupViews(
  { contents }: Workspace,
  fixups: Fixups,
  asMailed: Step,
  step: Step,
  files: FileView[],
): FixupView[] {
  return fixups.flatMap(({ path }): FixupView | [] => {
    const shown = files.find((file) => file.path === path && file.kind !== 'delete');
    const [mailed, fixed] = [resultFor(asMailed, path), resultFor(step, path)];
    if (!shown) return [];
    if (fixed?.error) return { path, file: patchFileView(contents, { patch: fixed.patch }), fits: false };
    const base = (fixed ?? mailed)?.before?.content.whole() ?? NOTHING;
    const [before, after] = [contentAfter(mailed) ?? base, contentAfter(fixed) ?? base];
    const hunks = hunksBetween(toByteString(before), toByteString(after));
    const [between] = hunks ? parsePatch(`--- a/file\n+++ b/file\n${hunks}`) : [];
    const file: FileView = {
      ...{ ...shown, kind: 'modify', hunks: [], places: [], checks: [] },
      ...(between ? countChanges(between) : { added: 0, removed: 0 }),
      token: contents.offer(tokenFor(before, after), () => wholeContents(before, after)),
    };
    return {
      path,
      file,
      fits: true,
      suggestion: mailed && !mailed.error && hunks ? suggestionFor(shown, mailed, hunks) : undefined,
    };
  });
}
