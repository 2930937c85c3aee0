/** What the earlier versions of the open series mean for the one that is shown. */
import { skipToken } from '@tanstack/react-query';
import type { PastView } from '../../../shared/api/past';
import type { Anchor } from '../../../shared/choice';
import type { EarlierComment } from '../../../shared/past';
import { patchCount } from '../../../shared/words';
import { announce } from '../../common/notices';
import { ask } from '../../platform/service';
import { settled, watchQuery } from '../../platform/watching';
import { nextDiffDrawn } from '../../ui/diff/opening';
import { changeDraft, isAt, saveDrafts, setComment } from '../queue/drafts';
import { refreshSeries } from '../queue/showing';
import { type QueueState, selectMail, useQueue } from '../queue/store';
import { useDetail, withShownMail } from '../review/detail';
import { beginComment, goToLine } from '../review/moving';
import { closeOverview } from '../review/overview';
import { useReview } from '../review/store';

export const hasPast = ({ series, version }: QueueState): boolean =>
  version !== undefined && series?.versions[0]?.id !== version.id;

async function readPast(versionId: string, signal: AbortSignal): Promise<PastView> {
  // What the user is about to read comes first.
  await settled(useDetail);
  await Promise.all([nextDiffDrawn(), saveDrafts.settled()]);
  signal.throwIfAborted();
  // A store that cannot be written is reported elsewhere, and the past can still be read.
  const { patches } = await ask('inheritDrafts', { versionId }).catch(() => ({ patches: 0 }));
  if (patches > 0) {
    await refreshSeries();
    announce(`Your marks and drafts on ${patchCount(patches)} that did not change are now on this version.`);
  }
  return ask('past', { versionId });
}

export const usePast = watchQuery<PastView>([useQueue], () => {
  const state = useQueue.getState();
  const versionId = hasPast(state) ? state.version?.id : undefined;
  return {
    queryKey: ['past', versionId, state.series?.versions],
    queryFn: versionId ? ({ signal }) => readPast(versionId, signal) : skipToken,
    placeholderData: (before, query) => (query?.queryKey[1] === versionId ? before : undefined),
  };
});

const NONE: EarlierComment[] = [];

export const useEarlierComments = (): EarlierComment[] => usePast(({ data }) => data?.comments ?? NONE);

export const useEarlierOn = (mailId: string): EarlierComment[] =>
  useEarlierComments().filter(({ now }) => now?.mailId === mailId);

export const keyOf = ({ mailId, anchor }: EarlierComment): string =>
  `${mailId} ${anchor.part} ${anchor.line}`;

export function settle({ mailId, anchor }: EarlierComment, verdict: 'done' | 'raised' | undefined): void {
  changeDraft(mailId, ({ settled: known = [] }) => ({
    settled: [
      ...known.filter((each) => !isAt(each.anchor, anchor)),
      ...(verdict ? [{ anchor, verdict }] : []),
    ],
  }));
}

export async function showInPatch({ now }: EarlierComment): Promise<void> {
  if (!now) return;
  closeOverview();
  selectMail(now.mailId);
  await withShownMail((mail) => goToLine(mail, now.anchor));
}

/** Begins a comment of the user's own, which quotes it. Its own words are not quoted with ">", which would read as the patch's. */
export async function raiseAgain(comment: EarlierComment): Promise<void> {
  const {
    now,
    version,
    remarks: [first],
    mailId,
    anchor: oldAnchor,
  } = comment;
  if (!now || !first) return;
  const anchor: Anchor = now.anchor ?? { part: 'message', line: 1 };
  const { drafts } = useQueue.getState();
  const indented = first.text.replace(/^(?=.)/gm, '    ');
  const words = first.isUnsent
    ? first.text
    : `On v${version}, ${first.isMine ? 'I' : first.sender} wrote:\n\n${indented}\n\n`;
  const typed = drafts[now.mailId]?.comments?.find((each) => isAt(each.anchor, anchor))?.text;
  setComment(now.mailId, anchor, typed ? `${typed.trimEnd()}\n\n${words}` : words);
  // It has moved, and must not be sent twice.
  if (first.isUnsent) setComment(mailId, oldAnchor, undefined);
  settle(comment, 'raised');
  if (useReview.getState().overview) await showInPatch(comment);
  beginComment(now.mailId, anchor);
}
