/** An unchanged patch takes over the user's work on its earlier version. */
import type { Draft, Drafts } from '../../../shared/choice';
import { type Facts, changedFacts } from '../../../shared/facts';
import { type Carrier, carrierFor } from '../../engine/review/versions/carry';
import { type Lineage, type Posted, idOf } from '../../engine/review/versions/lineage';
import { hasFact, saveFacts } from '../../engine/store/facts';
import type { Store } from '../../engine/store/store';

/** With a field's name: it was copied once, so that taking it back lasts. */
const INHERITED = 'inherited:';

type Copied = 'reviewed' | 'author' | 'message' | 'leftOut' | 'fixups' | 'fixupNote';

/** An edit holds only while what it was made on is just the same. */
function copiedFields({ mail: old }: Posted, { mail: now }: Posted): Copied[] {
  const hunksOf = ({ files }: Posted['mail']): string =>
    JSON.stringify(files.map(({ newPath, hunks }) => [newPath, hunks.map(({ source }) => source)]));
  return [
    ...(['reviewed', 'author'] as const),
    ...(old.message === now.message ? (['message'] as const) : []),
    ...(hunksOf(old) === hunksOf(now) ? (['leftOut', 'fixups', 'fixupNote'] as const) : []),
  ];
}

/** What is to be sent moves, so that it is sent once. What finds no free place stays, and shows as an earlier comment. */
function moveUnsent(from: Draft, to: Draft, carry: ReturnType<Carrier>, mailId: string): [Draft, Draft] {
  const [left, comments] = [[] as NonNullable<Draft['comments']>, [...(to.comments ?? [])]];
  for (const comment of from.comments ?? []) {
    const { now } = carry(comment.anchor);
    const anchor = now?.mailId === mailId ? now.anchor : undefined;
    if (
      anchor &&
      !comments.some((each) => each.anchor.part === anchor.part && each.anchor.line === anchor.line)
    )
      comments.push({ ...comment, anchor });
    else left.push(comment);
  }
  const [older, newer]: [Draft, Draft] = [
    { ...from, comments: left },
    { ...to, comments },
  ];
  if (from.ownTrailer && !to.ownTrailer) [newer.ownTrailer, older.ownTrailer] = [from.ownTrailer, undefined];
  if (from.reply !== undefined && to.reply === undefined) {
    Object.assign(newer, { reply: from.reply, replyHeading: from.replyHeading });
    Object.assign(older, { reply: undefined, replyHeading: undefined });
  }
  return [older, newer];
}

/** Gives how many patches have taken something over. */
export function inheritDrafts(store: Store, lineage: Lineage, stored: Drafts): number {
  if (!lineage.earlier.some((old) => stored[idOf(old)])) return 0;
  const carrier = carrierFor(lineage);
  const changes: Record<string, Facts> = {};
  let heirs = 0;
  for (const patch of lineage.current) {
    const id = idOf(patch);
    const marks: Facts = {};
    let draft = stored[id] ?? {};
    for (const old of lineage.unchangedAncestorsOf(patch)) {
      const from = stored[idOf(old)];
      if (!from) continue;
      const [left, taken] = moveUnsent(from, draft, carrier(old), id);
      for (const field of copiedFields(old, patch)) {
        if (from[field] === undefined || taken[field] !== undefined || hasFact(store, id, INHERITED + field))
          continue;
        Object.assign(taken, { [field]: from[field] });
        marks[INHERITED + field] = true;
      }
      [changes[idOf(old)], draft] = [changedFacts(from, left), taken];
    }
    changes[id] = { ...changedFacts(stored[id] ?? {}, draft), ...marks };
    if (Object.keys(changes[id]).length > 0) heirs++;
  }
  if (heirs > 0) saveFacts(store, changes);
  return heirs;
}
