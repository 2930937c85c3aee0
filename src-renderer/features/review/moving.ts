/** The keyboard's way through a patch. */
import type { MailDetail } from '../../../shared/api/review';
import type { Anchor, Draft } from '../../../shared/choice';
import type { FileView, LinePlace } from '../../../shared/diff';
import { changeDraft, isAt, setComment, withItem } from '../queue/drafts';
import { useQueue } from '../queue/store';
import { useDetail } from './detail';
import { type Place, useReview } from './store';

const shownFiles = (): FileView[] => useDetail.getState().data?.files ?? [];

export function linesByHunk({ places, hunks }: FileView): LinePlace[][] {
  let next = 0;
  return hunks.map(({ size }) => places.slice(next, (next += size)));
}

export const firstChange = (lines: LinePlace[]): LinePlace | undefined =>
  lines.find(({ sign }) => sign !== ' ') ?? lines[0];

const go = (place: Place | undefined): void => place && useReview.setState({ goTo: place, cursor: place });

export const goToFile = (file: number): void => go({ file });

export function goToLine({ files }: MailDetail, anchor: Anchor | undefined): void {
  const patchLine = anchor?.part === 'diff' ? anchor.line : undefined;
  const file = files.findIndex(({ places }) => places.some((place) => place.patchLine === patchLine));
  if (file >= 0) go({ file, patchLine });
}

export function stepFile(by: 1 | -1): void {
  const file = (useReview.getState().cursor?.file ?? -1) + by;
  if (shownFiles()[file]) go({ file });
}

export function stepHunk(by: 1 | -1): void {
  const { file: atFile, patchLine: atLine = -1 } = useReview.getState().cursor ?? { file: -1 };
  const starts = shownFiles().flatMap((view, file) =>
    linesByHunk(view).map((lines) => ({ file, patchLine: firstChange(lines)?.patchLine ?? 0 })),
  );
  const isBeyond = ({ file, patchLine }: Required<Place>): boolean =>
    (file - atFile || patchLine - atLine) * by > 0;
  go(by > 0 ? starts.find(isBeyond) : starts.findLast(isBeyond));
}

export const isLeftOut = ({ leftOut = [] }: Draft, file: number, hunk?: number): boolean =>
  leftOut.some((part) => part.file === file && part.hunk === hunk);

export function togglePart(mailId: string, file: number, hunk?: number): void {
  changeDraft(mailId, (draft) => ({
    leftOut: withItem(draft.leftOut, { file, hunk }, !isLeftOut(draft, file, hunk)),
  }));
}

/** The hunk at the cursor, or its file where that has no other. */
export function togglePartAtCursor(mail: MailDetail): void {
  const { cursor } = useReview.getState();
  const file = cursor && shownFiles()[cursor.file];
  if (!file) return;
  const hunk = linesByHunk(file).findIndex((lines) =>
    lines.some(({ patchLine }) => patchLine === cursor.patchLine),
  );
  const isWhole = hunk < 0 || file.hunks.length === 1 || mail.fixups.some(({ path }) => path === file.path);
  togglePart(mail.id, cursor.file, isWhole ? undefined : hunk);
}

export function beginComment(mailId: string, anchor: Anchor): void {
  const exists = useQueue
    .getState()
    .drafts[mailId]?.comments?.some((comment) => isAt(comment.anchor, anchor));
  if (!exists) setComment(mailId, anchor, '');
  useReview.setState({ writingAt: { mailId, anchor } });
}

/** Where the cursor is in no diff, on the message. */
export function commentAtCursor(mail: MailDetail): void {
  const { cursor } = useReview.getState();
  const line =
    cursor && (cursor.patchLine ?? firstChange(shownFiles()[cursor.file]?.places ?? [])?.patchLine);
  const lastOfMessage = messageParts(mail.body).lines.length;
  beginComment(
    mail.id,
    line === undefined ? { part: 'message', line: Math.max(lastOfMessage, 1) } : { part: 'diff', line },
  );
}

/** A message's text, and the trailers that close it. */
export function messageParts(body: string): { lines: string[]; trailers: string[] } {
  const lines = body === '' ? [] : body.split('\n');
  const start = lines.lastIndexOf('') + 1;
  const last = lines.slice(start);
  if (!last.every((line) => /^([A-Za-z-]+-by|Cc|Link|Closes|Fixes|Change-Id|Message-I[Dd]): /.test(line)))
    return { lines, trailers: [] };
  return { lines: lines.slice(0, Math.max(start - 1, 0)), trailers: last };
}

export const withoutAddress = (trailer: string): string => trailer.replace(/(?<=: \S.*) <[^<>]*>$/, '');
