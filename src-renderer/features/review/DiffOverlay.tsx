import { type ReactNode, useEffect, useMemo } from 'react';
import type { MailDetail } from '../../../shared/api/review';
import type { FileView, LinePlace } from '../../../shared/diff';
import { Checkbox } from '../../ui/controls';
import { Inset } from '../../ui/diff/Inset';
import type { Surface } from '../../ui/diff/surface';
import { sentence } from '../../ui/format';
import { useDraft } from '../queue/drafts';
import { Comments, useCommentedLines } from './Comments';
import { followPointerAndCursor, moveCursor, shownNumber, strikeOut } from './diff-lines';
import { useForecast } from './forecast';
import { beginComment, isLeftOut, linesByHunk, togglePart } from './moving';
import { useReview } from './store';

// A file of trailing spaces would otherwise be more remarks than code.
const MOST_CHECKS = 25;
const MOST_HUNK_TICKS = 300;

/** What a review adds to a file's diff: hunk ticks, checks and comments at their lines. */
export function DiffOverlay(props: {
  surface: Surface;
  mail: MailDetail;
  file: FileView;
  index: number;
  /** The patch is applied, waits in a run or is fixed up, so its hunks can no longer be chosen. */
  isLocked: boolean;
}): ReactNode {
  const { surface, mail, file, index, isLocked } = props;
  const stops = useForecast(({ data }) => {
    const { forecast = '', landing, taken } = data?.[mail.id] ?? {};
    return ['conflict', 'failed'].includes(forecast) && (!landing || taken);
  });
  const draft = useDraft(mail.id);
  const { leftOut } = draft;
  const hunks = useMemo(() => linesByHunk(file), [file]);

  useEffect(
    () =>
      followPointerAndCursor(surface, file.places, {
        onCursor: (patchLine) => useReview.setState({ cursor: { file: index, patchLine } }),
        onComment: (line) => beginComment(mail.id, { part: 'diff', line }),
      }),
    [surface, file.places, index, mail.id],
  );
  useEffect(() => {
    const isOut = (hunk: number): boolean =>
      isLeftOut({ leftOut }, index) || isLeftOut({ leftOut }, index, hunk);
    return strikeOut(surface, hunks.filter((_, hunk) => isOut(hunk)).flat());
  }, [surface, hunks, leftOut, index]);

  const wantedLine = useReview(({ goTo }) => (goTo?.file === index ? goTo.patchLine : undefined));
  useEffect(() => {
    const place = file.places.find(({ patchLine }) => patchLine === wantedLine);
    if (!place) return;
    moveCursor(surface, place);
    useReview.setState({ goTo: undefined, cursor: { file: index, patchLine: wantedLine } });
  }, [surface, file.places, index, wantedLine]);

  const checks = file.checks.filter(({ patchLine }) => patchLine !== undefined);
  const shownChecks = checks.slice(0, MOST_CHECKS);
  const commented = useCommentedLines(mail, 'diff');
  const checked = new Set(shownChecks.map(({ patchLine }) => patchLine));
  const annotated = file.places.filter(({ patchLine }) => commented.has(patchLine) || checked.has(patchLine));
  const lineOf = (place: LinePlace): number => (surface.sides.after ? place.after : place.before);

  return (
    <>
      {file.hunks.slice(0, MOST_HUNK_TICKS).map(
        ({ line, fits }, hunk) =>
          !isLocked &&
          (file.hunks.length > 1 || (stops && !fits)) && (
            <Inset key={hunk} surface={surface} afterLine={line - 1} floating>
              <span className="chip">
                {stops && !fits && <span className="bad">✕ Does not fit the branch</span>}
                {file.hunks.length > 1 && (
                  <Checkbox
                    value={!isLeftOut(draft, index, hunk) && !isLeftOut(draft, index)}
                    disabled={isLeftOut(draft, index)}
                    onChange={() => togglePart(mail.id, index, hunk)}
                  >
                    Hunk {hunk + 1} of {file.hunks.length}
                  </Checkbox>
                )}
              </span>
            </Inset>
          ),
      )}
      {annotated.map((place) => (
        <Inset key={place.patchLine} surface={surface} afterLine={lineOf(place)}>
          {shownChecks
            .filter(({ patchLine }) => patchLine === place.patchLine)
            .map((check) => (
              <p key={check.text} className="check">
                ! {sentence(check.text)}
                {check === shownChecks.at(-1) &&
                  checks.length > MOST_CHECKS &&
                  ` ${checks.length - MOST_CHECKS} more remarks on this file are not shown.`}
              </p>
            ))}
          <Comments
            mail={mail}
            anchor={{ part: 'diff', line: place.patchLine }}
            place={`${place.sign === '-' ? 'removed ' : ''}line ${shownNumber(surface, place)}`}
          />
        </Inset>
      ))}
    </>
  );
}
