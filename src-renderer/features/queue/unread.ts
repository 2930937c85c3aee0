/** Which mails of the open series the user has not seen. */
import { create } from 'zustand';
import type { PatchRow, SeriesView } from '../../../shared/api/queue';
import { isShown, useTab } from '../../common/tabs';
import { ask } from '../../platform/service';
import { rowsOf, selectedRow, useQueue } from './store';

interface UnreadState {
  /** Not yet looked at since the series was opened. */
  unseen: ReadonlySet<string>;
  /** The same with those that have been, which stay marked as new for this visit. */
  fresh: ReadonlySet<string>;
}

// A mail that is only passed on the way to another is not read, and the saving must not hold up its diff.
const LOOK_MILLISECONDS = 300;

export const useUnread = create<UnreadState>(() => ({ unseen: new Set(), fresh: new Set() }));

export const mailsOf = ({ id, replies }: PatchRow): string[] => [id, ...replies];

let stored = new Set<string>();
let timer: ReturnType<typeof setTimeout> | undefined;

/** Opening a series reads the news that it was sent, and the replies that its newest version has overtaken. The rest are read one by one. */
function readByOpening({ versions, overtaken }: SeriesView): string[] {
  return [...versions.flatMap((version) => rowsOf(version).map(({ id }) => id)), ...overtaken];
}

function markShown(): void {
  const state = useQueue.getState();
  if (!state.series || !state.mailId) return;
  const row = selectedRow(state);
  markSeen(row ? mailsOf(row) : [state.mailId], readByOpening(state.series));
}

/** `passed` count as read too, but stay marked for this visit. */
export function markSeen(shown: string[], passed: string[] = []): void {
  const { unseen } = useUnread.getState();
  if (shown.some((id) => unseen.has(id)))
    useUnread.setState({ unseen: new Set([...unseen].filter((id) => !shown.includes(id))) });
  const ids = [...shown, ...passed].filter((id) => stored.delete(id));
  // A mark that is lost costs a second look, and a store that cannot be written is reported elsewhere.
  if (ids.length > 0) ask('markRead', { ids }).catch(() => undefined);
}

export function followReading(): void {
  const lookAgain = (): void => {
    clearTimeout(timer);
    timer = isShown('review') ? setTimeout(markShown, LOOK_MILLISECONDS) : undefined;
  };
  useQueue.subscribe(({ series, mailId }, before) => {
    if (series !== before.series) {
      const { unseen, fresh } = useUnread.getState();
      const isSame = series?.id === before.series?.id;
      stored = new Set(series?.unread);
      useUnread.setState({
        unseen: new Set([
          ...(isSame ? unseen : []),
          ...[...stored].filter((id) => !isSame || !fresh.has(id)),
        ]),
        fresh: new Set([...(isSame ? fresh : []), ...stored]),
      });
    }
    if (series !== before.series || mailId !== before.mailId) lookAgain();
  });
  useTab.subscribe((_, left) => {
    if (left === 'review') markShown();
    lookAgain();
  });
}
