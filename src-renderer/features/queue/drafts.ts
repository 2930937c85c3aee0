/** What the user notes on a mail. Each change is on disk a moment later. */
import type { Anchor, Draft, Drafts } from '../../../shared/choice';
import { attempt } from '../../common/notices';
import { paced } from '../../platform/pacing';
import { beforeLeaving, save } from '../../platform/saving';
import { patchesOf, useQueue } from './store';

const NO_DRAFT: Draft = {};
const unsaved = new Map<string, Drafts>();

function sendUnsaved(): Promise<unknown> {
  const requests = Array.from(unsaved, ([seriesId, drafts]) =>
    attempt(() => save({ method: 'saveDrafts', input: { seriesId, drafts } })),
  );
  unsaved.clear();
  return Promise.all(requests);
}

export const saveDrafts = paced(sendUnsaved);
beforeLeaving(sendUnsaved);

export const useDraft = (mailId: string): Draft => useQueue(({ drafts }) => drafts[mailId] ?? NO_DRAFT);

export function changeDrafts(mailIds: string[], change: (draft: Draft, index: number) => Draft): void {
  const { series, drafts } = useQueue.getState();
  if (!series) return;
  const changed = Object.fromEntries(
    mailIds.map((id, index) => [id, { ...drafts[id], ...change(drafts[id] ?? {}, index) }]),
  );
  useQueue.setState({ drafts: { ...drafts, ...changed } });
  unsaved.set(series.id, { ...unsaved.get(series.id), ...changed });
  void saveDrafts();
}

export const changeDraft = (mailId: string, change: (draft: Draft) => Draft): void =>
  changeDrafts([mailId], change);

/** A list with `item` in it or out of it; absent where it would be empty. */
export function withItem<T>(list: T[] | undefined, item: T, isIn: boolean): T[] | undefined {
  const others = (list ?? []).filter((other) => JSON.stringify(other) !== JSON.stringify(item));
  return isIn ? [...others, item] : others.length > 0 ? others : undefined;
}

export const isAt = (first: Anchor, second: Anchor): boolean =>
  first.part === second.part && first.line === second.line;

/** Without a text, the comment is removed. */
export function setComment(mailId: string, anchor: Anchor, text: string | undefined): void {
  changeDraft(mailId, ({ comments = [] }) => ({
    comments: [
      ...comments.filter((comment) => !isAt(comment.anchor, anchor)),
      ...(text === undefined ? [] : [{ anchor, text }]),
    ],
  }));
}

export function movePatch(mailId: string, by: number): void {
  const { version, drafts } = useQueue.getState();
  const order = patchesOf(version, drafts).map(({ id }) => id);
  const from = order.indexOf(mailId);
  if (from < 0 || order[from + by] === undefined) return;
  order.splice(from + by, 0, ...order.splice(from, 1));
  changeDrafts(order, (_, position) => ({ position }));
}
