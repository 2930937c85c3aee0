import type { Offer, Reading } from '../../../shared/review';
import { toText } from '../bytes';
import type { FileResult } from '../patch/apply-files';
import { closestPlaceIn } from '../patch/closest';
import { CorruptPatch } from '../patch/cursor';
import { describeGuess } from '../patch/repair/mend';
import { Problem } from '../problem';
import { type PatchMail, describeLine } from './patch-mail';

const MOST_HUNKS_PER_FILE = 5;

const WAY_TO_TAKE: Record<Reading, string> = {
  guess: '--repair=all applies it with that undone.',
  author: '--repair=all records that.',
  scissors: '"am --scissors" follows it.',
  brackets: '"am --keep-non-patch" keeps it.',
  dashes: 'The window offers to keep that text.',
};

/** For the terminal, which has a flag where the window has a button. */
export const describeOffer = ({ reading, text }: Offer): string => `${text} ${WAY_TO_TAKE[reading]}`;

/** One line for each thing that keeps a patch from applying. */
export function explainFailures(mail: PatchMail, results: FileResult[]): string[] {
  return results.flatMap(({ patch, before, placements, error }) => {
    if (!error) return [];
    const failed = patch.hunks
      .map((hunk, index) => ({ hunk, index }))
      .filter(({ index }) => !placements[index]);
    if (!before || !placements.includes(undefined)) return [error.replace(/ in index$/, ' on the branch')];
    const closestPlace = closestPlaceIn(before.content.whole());
    return failed.slice(0, MOST_HUNKS_PER_FILE).map(({ hunk, index }) => {
      const where = `${toText(patch.oldPath)}, hunk ${index + 1} (${describeLine(mail, hunk.patchLine)})`;
      return `${where}: ${closestPlace(hunk).explanation}`;
    });
  });
}

/** Gives line numbers of the mail rather than of its diff, and points to a repair that is on offer. */
export function explainProblem(mail: PatchMail, problem: Problem): Problem {
  const located =
    problem instanceof CorruptPatch ? problem.describedAt(describeLine(mail, problem.line)) : problem.message;
  const guess =
    mail.repair?.made === false
      ? [
          {
            terminal: describeGuess(mail.repair),
            window: `It seems that ${mail.repair.account}. Nothing proves it, so the review offers that repair at the patch.`,
          },
        ]
      : [];
  return new Problem(problem.kind, located, [...guess, ...problem.hints]);
}
