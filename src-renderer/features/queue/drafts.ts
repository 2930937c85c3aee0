/** What the user notes on a mail. Each change is on disk a moment later, or the window says that it is not. */
import { create } from 'zustand';
import type { Anchor, Draft, Drafts } from '../../../shared/choice';
import { type Facts, changedFacts, draftOf, factsOf } from '../../../shared/facts';
import type { ProblemView } from '../../../shared/problem';
import { paced } from '../../platform/pacing';
import { beforeLeaving, save } from '../../platform/saving';
import { problemOf } from '../../platform/service';
import { patchesOf, useQueue } from './store';

const NO_DRAFT: Draft = {};
const RETRY_MILLISECONDS = 3000;

/** By mail, the facts that the service has not confirmed. One that is `undefined` is to be forgotten. */
const unsaved = new Map<string, Facts>();
let edits = 0;
let retry: ReturnType<typeof setTimeout> | undefined;

/** Why the last save failed. It is tried again until it works. */
export const useSaveProblem = create<ProblemView | undefined>(() => undefined);

export const editCount = (): number => edits;
export const hasUnsaved = (): boolean => unsaved.size > 0;

export const withUnsaved = (stored: Drafts): Drafts => ({
  ...stored,
  ...Object.fromEntries(
    Array.from(unsaved, ([id, facts]) => [id, draftOf(known({ ...factsOf(stored[id] ?? {}), ...facts }))]),
  ),
});

const known = (facts: Facts): Facts =>
  Object.fromEntries(Object.entries(facts).filter(([, value]) => value !== undefined));

async function sendUnsaved(): Promise<void> {
  clearTimeout(retry);
  const sent = [...unsaved];
  if (sent.length === 0) return;
  const drafts = Object.fromEntries(sent.map(([id, facts]) => [id, draftOf(known(facts))]));
  const forgotten = Object.fromEntries(
    sent.map(([id, facts]) => [id, Object.keys(facts).filter((name) => facts[name] === undefined)]),
  );
  try {
    await save({ method: 'saveDrafts', input: { drafts, forgotten } });
    for (const [id, facts] of sent) if (unsaved.get(id) === facts) unsaved.delete(id);
    useSaveProblem.setState(undefined, true);
  } catch (error) {
    useSaveProblem.setState(problemOf(error), true);
    retry = setTimeout(() => void saveDrafts(), RETRY_MILLISECONDS);
  }
}

export const saveDrafts = paced(sendUnsaved);
beforeLeaving(sendUnsaved);
// The host asks whether to leave all the same.
addEventListener('beforeunload', (event) => useSaveProblem.getState() && event.preventDefault());

export const useDraft = (mailId: string): Draft => useQueue(({ drafts }) => drafts[mailId] ?? NO_DRAFT);

export function changeDrafts(mailIds: string[], change: (draft: Draft, index: number) => Draft): void {
  const { series, drafts } = useQueue.getState();
  if (!series) return;
  const changed = Object.fromEntries(
    mailIds.map((id, index) => [id, { ...drafts[id], ...change(drafts[id] ?? {}, index) }]),
  );
  useQueue.setState({ drafts: { ...drafts, ...changed } });
  edits++;
  for (const [id, draft] of Object.entries(changed))
    unsaved.set(id, { ...unsaved.get(id), ...changedFacts(drafts[id] ?? {}, draft) });
  void saveDrafts();
}

/** For a mail of any series, open or not. A field that is `undefined` goes. */
export function noteDraft(mailId: string, fields: Omit<Draft, 'comments'>): void {
  const { drafts } = useQueue.getState();
  useQueue.setState({ drafts: { ...drafts, [mailId]: { ...drafts[mailId], ...fields } } });
  edits++;
  unsaved.set(mailId, { ...unsaved.get(mailId), ...fields });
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
